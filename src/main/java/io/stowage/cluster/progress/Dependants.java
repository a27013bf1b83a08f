package io.stowage.cluster.progress;

import io.stowage.cluster.progress.Wait.Cause;
import io.stowage.model.Binding;
import io.stowage.model.Instance;
import io.stowage.model.Provision;
import io.stowage.model.Requirement;
import io.stowage.model.Step;
import io.stowage.model.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps a provider until its consumers have gone, or have others that serve. */
final class Dependants {
  private final Agenda agenda;
  private final Takeovers takeovers;
  private final Map<String, List<Binding>> byProvider = new HashMap<>();
  private final Map<Slot, Integer> servedBy = new HashMap<>();
  private final Map<Slot, Blocker> boundButIdle = new HashMap<>();
  private final Map<Slot, String> settling = new HashMap<>();
  private final Map<String, Map<Type, SharedUse>> shared = new HashMap<>();
  private final Set<Binding> released = new HashSet<>();

  /** The instances of one revision that have a Shared requirement. */
  private static final class SharedUse {
    boolean stays;
    @Nullable Blocker toGo;
  }

  /** The binds that start in this pass are not in effect yet, and what they replace must wait. */
  Dependants(Agenda agenda, Takeovers takeovers, Collection<Binding> starting) {
    this.agenda = agenda;
    this.takeovers = takeovers;
    starting.forEach(binding -> settling.put(Slot.consumerOf(binding), binding.provider()));
    for (Binding binding : agenda.standing.bindings()) {
      String provider = binding.provider();
      Slot slot = Slot.consumerOf(binding);
      byProvider.computeIfAbsent(provider, name -> new ArrayList<>()).add(binding);
      if (counts(binding)) {
        servedBy.merge(slot, 1, Integer::sum);
      } else if (agenda.serving.serves(provider) && agenda.route.keeps(provider)) {
        settling.put(slot, provider);
      } else if (agenda.knows(provider) && agenda.expected(provider)) {
        boundButIdle.merge(slot, agenda.toServe(provider), Blocker::sooner);
      }
    }
    for (Step step : agenda.steps) {
      if (step instanceof Step.New created) {
        created
            .bindings()
            .forEach(
                b -> byProvider.computeIfAbsent(b.provider(), name -> new ArrayList<>()).add(b));
      }
    }
    agenda.instances().forEach(this::findSharedUses);
  }

  private void findSharedUses(Instance instance) {
    for (Requirement requirement : instance.type().contract().requires()) {
      Optional<Blocker> toGo = agenda.toGo(instance.name());
      if (!requirement.direct() && (toGo.isPresent() || agenda.standing.has(instance.name()))) {
        SharedUse use =
            shared
                .computeIfAbsent(requirement.iface(), iface -> new LinkedHashMap<>())
                .computeIfAbsent(instance.type(), type -> new SharedUse());
        use.stays |= toGo.isEmpty();
        toGo.ifPresent(blocker -> use.toGo = Blocker.sooner(use.toGo, blocker));
      }
    }
  }

  private boolean counts(Binding binding) {
    return agenda.serving.serves(binding.provider())
        && agenda.standing.published().contains(binding);
  }

  List<Wait> check(Step.Del step) {
    List<Wait> waits = new ArrayList<>();
    byProvider
        .getOrDefault(step.instance(), List.of())
        .forEach(binding -> check(step, binding).ifPresent(waits::add));
    Instance instance = agenda.instance(step.instance());
    if (agenda.standing.up(instance.name())) {
      for (Provision provision : instance.type().contract().provides()) {
        shared
            .getOrDefault(provision.iface(), Map.of())
            .forEach(
                (type, use) ->
                    checkShared(step, provision.iface(), type, use).ifPresent(waits::add));
      }
    }
    return waits;
  }

  /** What has to happen before a consumer can do without one of its Direct providers. */
  Optional<Wait> check(Step step, Binding binding) {
    String consumer = binding.consumer();
    Requirement requirement =
        agenda.instance(consumer).type().contract().requirement(binding.iface()).orElse(null);
    if (requirement == null || released.contains(binding)) {
      return Optional.empty();
    } else if (requirement.strong()) {
      return agenda.toGo(consumer).map(blocker -> forConsumer(step, requirement, blocker));
    } else if (!agenda.standing.up(binding.provider())) {
      return Optional.empty();
    }
    Slot slot = Slot.consumerOf(binding);
    String arriving = settling.get(slot);
    if (arriving != null && !arriving.equals(binding.provider())) {
      return Optional.of(Wait.outside(step, Cause.TAKEOVER, arriving));
    }
    int left = servedBy.getOrDefault(slot, 0) - (counts(binding) ? 1 : 0);
    int need =
        agenda.route.keeps(consumer)
            ? agenda.serving.need(consumer, requirement)
            : Math.max(1, requirement.min());
    if (left >= need) {
      return Optional.empty();
    }
    Blocker next = boundButIdle.get(slot);
    if (next == null && !agenda.binds(slot).isEmpty()) {
      Step.Bind bind = agenda.binds(slot).get(0);
      next = new Blocker(bind.binding().provider(), bind);
    }
    return sooner(step, requirement, next, agenda.toGo(consumer).orElse(null));
  }

  private Optional<Wait> checkShared(Step.Del step, String iface, Type consumers, SharedUse use) {
    Requirement requirement = consumers.contract().requirement(iface).orElseThrow();
    int left = takeovers.providers(iface) - (agenda.serving.serves(step.instance()) ? 1 : 0);
    boolean itself = consumers.contract().provides(iface);
    if (left >= Math.max(requirement.min(), use.stays ? 0 : 1) + (itself ? 1 : 0)) {
      return Optional.empty();
    }
    return sooner(
        step,
        requirement,
        takeovers.nextProvider(iface).orElse(null),
        use.stays || itself ? null : use.toGo);
  }

  /** Either another provider takes over or the consumer goes. */
  private static Optional<Wait> sooner(
      Step step, Requirement requirement, @Nullable Blocker provider, @Nullable Blocker consumer) {
    if (consumer != null && (provider == null || consumer.wave() <= provider.wave())) {
      return Optional.of(forConsumer(step, requirement, consumer));
    }
    return Optional.ofNullable(provider).map(next -> Wait.soft(step, Cause.TAKEOVER, next));
  }

  /** Within one wave, a cycle of consumers is broken at its weak edge. */
  private static Wait forConsumer(Step step, Requirement requirement, Blocker blocker) {
    return new Wait(
        step, Cause.CONSUMER, blocker, !requirement.strong() || blocker.wave() > step.wave());
  }

  /** Counts an instance as gone, for the steps that follow. */
  void discount(Instance instance) {
    byProvider.getOrDefault(instance.name(), List.of()).forEach(this::discount);
  }

  void discount(Binding binding) {
    if (counts(binding) && released.add(binding)) {
      servedBy.merge(Slot.consumerOf(binding), -1, Integer::sum);
    }
  }
}
