package io.stowage.planner.placement;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.IntVar;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import io.stowage.model.Provision;
import io.stowage.model.Requirement;
import io.stowage.model.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Constrains the counts so that phase 2 can meet every {@code min} within the capacities. */
final class Arities {
  private final CountModel counts;
  private final CpModel model;
  private final String iface;
  private final List<Type> providers;
  private final List<Type> consumers = new ArrayList<>();
  private final Map<Type, LinearExprBuilder> received = new HashMap<>();

  private Arities(CountModel counts, String iface) {
    this.counts = counts;
    this.model = counts.model();
    this.iface = iface;
    this.providers = counts.universe().providers(iface);
  }

  static void add(CountModel counts, Running running, Terms terms) {
    for (String iface : counts.universe().needed()) {
      Arities arities = new Arities(counts, iface);
      counts.universe().consumers(iface).forEach(arities::addEnoughProviders);
      if (arities.providers.stream().anyMatch(type -> arities.provision(type).limited())) {
        arities.addCapacities(running, terms);
      }
    }
  }

  private Provision provision(Type type) {
    return type.contract().provision(iface).orElseThrow();
  }

  private Requirement requirement(Type type) {
    return type.contract().requirement(iface).orElseThrow();
  }

  private void addEnoughProviders(Type consumer) {
    LinearExprBuilder all = LinearExpr.newBuilder();
    providers.forEach(provider -> all.add(counts.tally(provider).count()));
    int needed = requirement(consumer).min() + (consumer.contract().provides(iface) ? 1 : 0);
    model.addGreaterOrEqual(all, LinearExpr.term(counts.tally(consumer).used(), needed));
    if (requirement(consumer).direct()) {
      consumers.add(consumer);
      received.put(consumer, LinearExpr.newBuilder());
    }
  }

  /** The consumers that phase 2 may bind: a kept one's strong bindings are fixed. */
  private LinearExpr unbound(Type consumer) {
    CountModel.Tally tally = counts.tally(consumer);
    return requirement(consumer).strong() ? tally.created() : tally.count().build();
  }

  private void addCapacities(Running running, Terms terms) {
    Map<String, List<CountModel.Keep>> fixed = new HashMap<>();
    for (Type consumer : consumers) {
      for (CountModel.Keep keep : counts.tally(consumer).keeps()) {
        for (String provider : keep.group().providers().getOrDefault(iface, Set.of())) {
          fixed.computeIfAbsent(provider, p -> new ArrayList<>()).add(keep);
        }
      }
    }
    for (Type provider : providers) {
      LinearExprBuilder untouched = LinearExpr.newBuilder().add(counts.tally(provider).count());
      boolean alone = providers.size() == 1;
      for (CountModel.Keep keep : counts.tally(provider).keeps()) {
        String name = keep.group().first().name();
        long taken =
            running.strongConsumers(name).stream().filter(b -> b.iface().equals(iface)).count();
        if (taken > 0 && provision(provider).limited()) {
          alone = false;
          untouched.addTerm(keep.count(), -1);
          addPartlyTaken(keep, fixed.getOrDefault(name, List.of()), terms.overlap() ? taken : 0);
        }
      }
      addUntouched(provider, untouched.build(), alone);
    }
    for (Type consumer : consumers) {
      model.addGreaterOrEqual(
          received(consumer), LinearExpr.term(unbound(consumer), requirement(consumer).min()));
    }
  }

  /** One running provider, some of whose capacity its strong consumers hold for good. */
  private void addPartlyTaken(
      CountModel.Keep provider, List<CountModel.Keep> fixed, long heldMeanwhile) {
    Type type = provider.group().lot().type();
    long capacity = provision(type).capacity();
    LinearExprBuilder gained = LinearExpr.newBuilder();
    for (Type consumer : consumers) {
      IntVar bindings = bindings(consumer, capacity);
      long itself = consumer.equals(type) ? 1 : 0;
      model.addLessOrEqual(
          LinearExpr.newBuilder().add(bindings).addTerm(provider.count(), itself),
          unbound(consumer));
      gained.add(bindings);
    }
    long free = Math.max(0, capacity - heldMeanwhile);
    model.addLessOrEqual(gained, LinearExpr.term(provider.count(), free));
    model
        .addLessOrEqual(gained.add(CountModel.sum(fixed, keep -> true)), capacity)
        .onlyEnforceIf((BoolVar) provider.count());
  }

  /** A type's providers whose whole capacity is free, which are all alike. */
  private void addUntouched(Type provider, LinearExpr count, boolean onlyProviders) {
    LinearExprBuilder gained = LinearExpr.newBuilder();
    for (Type consumer : consumers) {
      int min = requirement(consumer).min();
      IntVar bindings = bindings(consumer, min * counts.universe().most(consumer));
      gained.add(bindings);
      // One consumer's providers are distinct: with only k of them, each consumer has k bindings.
      for (int k = 0; k < min && !onlyProviders; k++) {
        BoolVar more = model.newBoolVar("");
        model.addGreaterOrEqual(
            count, LinearExpr.term(more, k + (consumer.equals(provider) ? 2L : 1L)));
        model
            .addLessOrEqual(bindings, LinearExpr.term(unbound(consumer), k))
            .onlyEnforceIf(more.not());
      }
    }
    if (provision(provider).limited()) {
      model.addLessOrEqual(gained, LinearExpr.term(count, provision(provider).capacity()));
    }
  }

  private IntVar bindings(Type consumer, long most) {
    IntVar bindings = model.newIntVar(0, most, "");
    received(consumer).add(bindings);
    return bindings;
  }

  private LinearExprBuilder received(Type consumer) {
    return Objects.requireNonNull(received.get(consumer));
  }
}
