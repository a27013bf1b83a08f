package io.stowage.planner.placement;

import io.stowage.model.Binding;
import io.stowage.model.Configuration;
import io.stowage.model.Contract;
import io.stowage.model.Instance;
import io.stowage.model.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The instances of the start that a target could keep, in groups whose members are alike. */
final class Running {
  private final Configuration start;
  private final Map<String, Lot> keepable = new LinkedHashMap<>();
  private final Map<String, Map<String, Set<String>>> strongProviders = new HashMap<>();
  private final Map<String, List<Binding>> strongConsumers = new HashMap<>();

  /**
   * Instances that no constraint tells apart. One that others are strongly bound to is alone in its
   * group.
   *
   * @param providers their strong Direct providers that could be kept, by interface
   */
  record Group(Lot lot, List<Instance> members, Map<String, Set<String>> providers) {
    Instance first() {
      return members.get(0);
    }
  }

  Running(Universe universe, Configuration start, Predicate<Instance> mayStay) {
    this.start = start;
    for (Binding b : start.bindings()) {
      Contract consumer = start.instance(b.consumer()).type().contract();
      if (consumer.requirement(b.iface()).filter(r -> r.strong() && r.direct()).isPresent()
          && start.instance(b.provider()).type().contract().provides(b.iface())) {
        strongConsumers.computeIfAbsent(b.provider(), p -> new ArrayList<>()).add(b);
        strongProviders
            .computeIfAbsent(b.consumer(), c -> new TreeMap<>())
            .computeIfAbsent(b.iface(), i -> new TreeSet<>())
            .add(b.provider());
      }
    }
    for (Instance instance : start.instances().values()) {
      if (universe.problem().isCurrent(instance)
          && instance.health() != Instance.Health.LEAVING
          && mayStay.test(instance)) {
        universe.lots(instance.type().name()).stream()
            .filter(lot -> lot.belongsOn(start.node(instance.node()).shape()))
            .forEach(lot -> keepable.put(instance.name(), lot));
      }
    }
    Deque<String> doubtful = new ArrayDeque<>(keepable.keySet());
    while (!doubtful.isEmpty()) {
      String name = doubtful.remove();
      if (keepable.containsKey(name) && lacksProviders(name)) {
        keepable.remove(name);
        strongConsumers(name).forEach(binding -> doubtful.add(binding.consumer()));
      }
    }
  }

  private boolean lacksProviders(String name) {
    Map<String, Set<String>> providers = providers(name);
    return start.instance(name).type().contract().requires().stream()
        .filter(r -> r.strong() && r.direct())
        .anyMatch(r -> providers.getOrDefault(r.iface(), Set.of()).size() < r.min());
  }

  private Map<String, Set<String>> providers(String consumer) {
    Map<String, Set<String>> left = new TreeMap<>(strongProviders.getOrDefault(consumer, Map.of()));
    left.replaceAll(
        (iface, names) ->
            names.stream()
                .filter(keepable::containsKey)
                .collect(Collectors.toCollection(TreeSet::new)));
    return left;
  }

  Configuration start() {
    return start;
  }

  boolean isEmpty() {
    return keepable.isEmpty();
  }

  boolean canStay(Instance instance) {
    return keepable.containsKey(instance.name());
  }

  Lot lot(Instance instance) {
    return Objects.requireNonNull(keepable.get(instance.name()));
  }

  /** The strong Direct bindings into an instance, from all that run. */
  List<Binding> strongConsumers(String provider) {
    return strongConsumers.getOrDefault(provider, List.of());
  }

  boolean onClosedNode(Instance instance) {
    return start.node(instance.node()).closed();
  }

  /** The groups; those of a search that places around running instances keep to one node. */
  List<Group> groups(boolean byNode) {
    Map<List<Object>, Group> groups = new LinkedHashMap<>();
    keepable.forEach(
        (name, lot) -> {
          Instance instance = start.instance(name);
          Map<String, Set<String>> providers = providers(name);
          Object where = byNode ? instance.node() : onClosedNode(instance);
          List<Object> likeness =
              strongConsumers.containsKey(name)
                  ? List.of(name)
                  : List.of(lot.index(), where, instance.health(), providers);
          groups
              .computeIfAbsent(likeness, key -> new Group(lot, new ArrayList<>(), providers))
              .members()
              .add(instance);
        });
    return List.copyOf(groups.values());
  }

  /** Counts the concessions that can be read off a target's nodes. */
  Map<Concession, Long> concessions(List<Layout.Host> hosts, Terms terms) {
    Map<Type, Long> dropped = new HashMap<>();
    Map<Type, Long> created = new HashMap<>();
    keepable.forEach(
        (name, lot) -> {
          if (!terms.evacuate() || !onClosedNode(start.instance(name))) {
            dropped.merge(lot.type(), 1L, Long::sum);
          }
        });
    Map<Concession, Long> concessions = new TreeMap<>();
    for (Layout.Host host : hosts) {
      host.added().forEach((type, count) -> created.merge(type, (long) count, Long::sum));
      if (host.node().closed()) {
        concessions.merge(Concession.STRANDED, (long) host.kept().size(), Long::sum);
      }
      if (!terms.evacuate() || !host.node().closed()) {
        host.kept().forEach(kept -> dropped.merge(lot(kept).type(), -1L, Long::sum));
      }
    }
    dropped.forEach(
        (type, count) -> {
          long moves = Math.min(count, created.getOrDefault(type, 0L));
          concessions.merge(Concession.MOVE, moves, Long::sum);
          concessions.merge(
              Concession.PINNED_MOVE, type.placement().movable() ? 0 : moves, Long::sum);
        });
    return concessions;
  }
}
