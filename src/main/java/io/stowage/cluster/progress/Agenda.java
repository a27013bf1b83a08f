package io.stowage.cluster.progress;

import static java.util.Objects.requireNonNull;

import io.stowage.model.Binding;
import io.stowage.model.Instance;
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

/** The remaining steps, indexed to tell what has to happen for an instance to serve or to go. */
final class Agenda {
  final Route route;
  final Standing standing;
  final Serving serving;
  final List<Step> steps;

  private final Map<String, Instance> instances;
  private final Map<String, Step> news = new HashMap<>();
  private final Map<String, Step> dels = new HashMap<>();
  private final Map<Slot, List<Step.Bind>> binds = new HashMap<>();
  private final Map<String, Step> firstNewProvider = new HashMap<>();
  private final Map<String, Integer> providers = new HashMap<>();
  private final Map<Slot, Integer> boundTo = new HashMap<>();
  private final Map<String, Integer> createdIn = new HashMap<>();
  private final Set<Binding> bound = new HashSet<>();
  private final Set<Binding> unbound = new HashSet<>();
  private final Map<String, Integer> targetCounts;

  Agenda(Route route, Standing standing) {
    this.route = route;
    this.standing = standing;
    this.serving = new Serving(standing, route.target());
    this.steps = Remaining.steps(route, standing);
    this.instances = new LinkedHashMap<>(standing.instances());
    this.targetCounts = route.target().counts();
    countProviders();
    for (Step step : route.steps()) {
      if (step instanceof Step.New created) {
        createdIn.put(created.instance().name(), step.wave());
      } else if (step instanceof Step.Bind bind) {
        bound.add(bind.binding());
      } else if (step instanceof Step.Unbind unbind) {
        unbound.add(unbind.binding());
      }
    }
    for (Step step : steps) {
      if (step instanceof Step.New created) {
        Instance instance = created.instance();
        news.put(instance.name(), step);
        instances.put(instance.name(), instance);
        instance
            .type()
            .contract()
            .provides()
            .forEach(p -> firstNewProvider.putIfAbsent(p.iface(), step));
      } else if (step instanceof Step.Del del) {
        dels.put(del.instance(), step);
      } else if (step instanceof Step.Bind bind) {
        binds.computeIfAbsent(Slot.consumerOf(bind.binding()), slot -> new ArrayList<>()).add(bind);
      }
    }
  }

  /** Those that exist and are not leaving need no step to meet a requirement, only time. */
  private void countProviders() {
    for (Instance instance : standing.instances().values()) {
      if (!standing.leaving(instance.name())) {
        instance
            .type()
            .contract()
            .provides()
            .forEach(p -> providers.merge(p.iface(), 1, Integer::sum));
      }
    }
    for (Binding binding : standing.bindings()) {
      if (standing.has(binding.provider()) && !standing.leaving(binding.provider())) {
        boundTo.merge(Slot.consumerOf(binding), 1, Integer::sum);
      }
    }
  }

  /** Those that exist, and those still to be created. */
  Collection<Instance> instances() {
    return instances.values();
  }

  boolean knows(String name) {
    return instances.containsKey(name);
  }

  Instance instance(String name) {
    return requireNonNull(instances.get(name), name);
  }

  int targetCount(String type) {
    return targetCounts.getOrDefault(type, 0);
  }

  List<Step.Bind> binds(Slot consumer) {
    return binds.getOrDefault(consumer, List.of());
  }

  /** Whether the route creates it, or it has to be created again. */
  boolean fresh(String name) {
    return createdIn.containsKey(name) || news.containsKey(name);
  }

  /** Whether the route makes a binding only for a while. */
  boolean borrows(Binding binding) {
    return bound.contains(binding) && !route.target().bindings().contains(binding);
  }

  /** Whether the route takes a binding away only for a while. */
  boolean suspends(Binding binding) {
    return unbound.contains(binding) && route.target().bindings().contains(binding);
  }

  /** Whether an instance that the route created has yet to come up. */
  boolean starting() {
    return standing.instances().values().stream()
        .anyMatch(
            instance -> instance.health() == Instance.Health.UNREADY && fresh(instance.name()));
  }

  int newWave(String name) {
    return createdIn.getOrDefault(name, 0);
  }

  int delWave(String name) {
    Step del = dels.get(name);
    return del == null ? Integer.MAX_VALUE : del.wave();
  }

  /** Whether something may count on it to serve in time. */
  boolean expected(String name) {
    return !standing.leaving(name) && (route.keeps(name) || fresh(name));
  }

  Blocker toBeUp(String name) {
    return new Blocker(name, news.get(name));
  }

  Blocker toServe(String name) {
    if (!standing.has(name)) {
      return toBeUp(name);
    }
    Step step =
        serving.unmet(instance(name)).map(requirement -> toMeet(name, requirement)).orElse(null);
    return new Blocker(name, step);
  }

  private @Nullable Step toMeet(String name, Requirement requirement) {
    Slot slot = new Slot(name, requirement.iface());
    Type type = instance(name).type();
    int need = serving.need(type, requirement);
    if (!requirement.direct()) {
      int itself = type.contract().provides(slot.iface()) ? 1 : 0;
      return providers.getOrDefault(slot.iface(), 0) - itself < need
          ? firstNewProvider.get(slot.iface())
          : null;
    }
    return boundTo.getOrDefault(slot, 0) < need && !binds(slot).isEmpty()
        ? binds(slot).get(0)
        : null;
  }

  /** Empty for an instance that stays. */
  Optional<Blocker> toGo(String name) {
    if (standing.leaving(name)) {
      return Optional.of(Blocker.outside(name));
    }
    return Optional.ofNullable(dels.get(name)).map(del -> new Blocker(name, del));
  }
}
