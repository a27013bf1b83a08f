package io.stowage.cluster.progress;

import io.stowage.cluster.progress.Wait.Cause;
import io.stowage.model.Instance;
import io.stowage.model.Provision;
import io.stowage.model.Step;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Make before break for types and interfaces, judged on what really serves. It is asked in order of
 * wave, and told of each removal so that two do not count on the same surplus.
 */
final class Takeovers {
  /** The weight of a provider with no limit on its throughput. */
  private static final BigDecimal UNLIMITED = new BigDecimal("1e30");

  private final Agenda agenda;
  private final Map<String, Level> types = new HashMap<>();
  private final Map<String, Level> interfaces = new HashMap<>();
  private final Map<String, Integer> growth = new HashMap<>();

  /** The instances of one type, or the providers of one interface. */
  private static final class Level {
    int serving;
    BigDecimal throughput = BigDecimal.ZERO;
    BigDecimal targetThroughput = BigDecimal.ZERO;

    /** The first instance that the plan creates and that does not serve yet. */
    @Nullable Blocker fresh;

    int freshWave = Integer.MAX_VALUE;

    /** An instance that was there at the start, stays, and does not serve. */
    @Nullable Blocker kept;

    Optional<Blocker> next() {
      return Optional.ofNullable(fresh == null ? kept : fresh);
    }

    Optional<Blocker> dueBy(int wave) {
      return freshWave <= wave ? Optional.ofNullable(fresh) : Optional.empty();
    }
  }

  Takeovers(Agenda agenda) {
    this.agenda = agenda;
    for (Instance instance : agenda.instances()) {
      count(type(instance), instance.name(), BigDecimal.ZERO);
      instance
          .type()
          .contract()
          .provides()
          .forEach(p -> count(iface(p.iface()), instance.name(), weight(p)));
      if (agenda.route.keeps(instance.name()) && agenda.newWave(instance.name()) > 0) {
        growth.merge(instance.type().name(), 1, Integer::sum);
      }
    }
  }

  private void count(Level level, String name, BigDecimal weight) {
    if (agenda.route.keeps(name)) {
      level.targetThroughput = level.targetThroughput.add(weight).min(UNLIMITED);
    }
    if (agenda.serving.serves(name)) {
      level.serving++;
      level.throughput = level.throughput.add(weight);
    } else if (agenda.expected(name) && agenda.fresh(name)) {
      level.fresh = Blocker.sooner(level.fresh, agenda.toServe(name));
      level.freshWave = Math.min(level.freshWave, agenda.newWave(name));
    } else if (agenda.expected(name)) {
      level.kept = Blocker.sooner(level.kept, agenda.toServe(name));
    }
  }

  /** Whether the plan creates instances of this type, so that deleting one is part of a move. */
  boolean replaces(Instance instance) {
    return growth.containsKey(instance.type().name());
  }

  List<Wait> check(Step.Del step) {
    Instance instance = agenda.instance(step.instance());
    boolean serves = agenda.serving.serves(instance.name());
    String type = instance.type().name();
    Level level = type(instance);
    int after = level.serving - (serves ? 1 : 0);
    int target = agenda.targetCount(type);
    List<Wait> waits = new ArrayList<>();
    if (serves && after < Math.min(target, agenda.route.servingAtStart().getOrDefault(type, 0))) {
      level.next().ifPresent(next -> waits.add(promised(step, next)));
    }
    // An instance that is failing now may recover, and its replacement may never come up.
    if (after < target) {
      level.dueBy(step.wave()).ifPresent(next -> waits.add(Wait.soft(step, Cause.TAKEOVER, next)));
    }
    for (Provision provision : instance.type().contract().provides()) {
      Level providers = iface(provision.iface());
      if (serves && providers.serving <= 1) {
        providers.next().ifPresent(next -> waits.add(promised(step, next)));
      }
      BigDecimal left = providers.throughput.subtract(serves ? weight(provision) : BigDecimal.ZERO);
      if (left.compareTo(providers.targetThroughput) < 0) {
        providers
            .dueBy(step.wave() - 1)
            .ifPresent(next -> waits.add(Wait.soft(step, Cause.TAKEOVER, next)));
      }
    }
    return waits;
  }

  /** Only a disruptive plan may break the promise. */
  private Wait promised(Step step, Blocker next) {
    return new Wait(step, Cause.TAKEOVER, next, agenda.route.disruptive());
  }

  /** Counts an instance as gone, for the steps that follow. */
  void discount(Instance instance) {
    if (agenda.serving.serves(instance.name())) {
      type(instance).serving--;
      for (Provision provision : instance.type().contract().provides()) {
        Level providers = iface(provision.iface());
        providers.serving--;
        providers.throughput = providers.throughput.subtract(weight(provision));
      }
    }
  }

  int providers(String iface) {
    return iface(iface).serving;
  }

  Optional<Blocker> nextProvider(String iface) {
    return iface(iface).next();
  }

  private Level type(Instance instance) {
    return types.computeIfAbsent(instance.type().name(), name -> new Level());
  }

  private Level iface(String iface) {
    return interfaces.computeIfAbsent(iface, name -> new Level());
  }

  private static BigDecimal weight(Provision provision) {
    return provision.throughput().orElse(UNLIMITED);
  }
}
