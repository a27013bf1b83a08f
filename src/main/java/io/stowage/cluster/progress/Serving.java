package io.stowage.cluster.progress;

import io.stowage.model.Binding;
import io.stowage.model.Configuration;
import io.stowage.model.Contract;
import io.stowage.model.Instance;
import io.stowage.model.Requirement;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Which instances really serve: they are up, and so are enough providers of all they require. */
public final class Serving {
  private final Standing standing;
  private final Map<Slot, Integer> wanted = new HashMap<>();
  private final Map<Slot, Integer> reached = new HashMap<>();
  private final Map<String, Integer> upProviders = new HashMap<>();
  private final Set<String> serving = new HashSet<>();
  private final Map<String, Integer> counts = new TreeMap<>();

  /** The target tells which requirements with a {@code min} of 0 are meant to have a provider. */
  public Serving(Standing standing, Configuration target) {
    this.standing = standing;
    target.bindings().forEach(binding -> wanted.merge(Slot.consumerOf(binding), 1, Integer::sum));
    for (Binding binding : standing.bindings()) {
      if (standing.up(binding.provider()) && standing.published().contains(binding)) {
        reached.merge(Slot.consumerOf(binding), 1, Integer::sum);
      }
    }
    List<Instance> up =
        standing.instances().values().stream().filter(i -> standing.up(i.name())).toList();
    for (Instance instance : up) {
      instance
          .type()
          .contract()
          .provides()
          .forEach(p -> upProviders.merge(p.iface(), 1, Integer::sum));
    }
    for (Instance instance : up) {
      if (unmet(instance).isEmpty()) {
        serving.add(instance.name());
        counts.merge(instance.type().name(), 1, Integer::sum);
      }
    }
  }

  public boolean serves(String instance) {
    return serving.contains(instance);
  }

  public int count(String type) {
    return counts.getOrDefault(type, 0);
  }

  /** The serving instances by type; a type with none is left out. */
  public Map<String, Integer> counts() {
    return Collections.unmodifiableMap(counts);
  }

  /** The first requirement that has too few providers up. */
  public Optional<Requirement> unmet(Instance instance) {
    Contract contract = instance.type().contract();
    for (Requirement requirement : contract.requires()) {
      String iface = requirement.iface();
      int itself = contract.provides(iface) && standing.up(instance.name()) ? 1 : 0;
      int reach =
          requirement.direct()
              ? reached.getOrDefault(new Slot(instance.name(), iface), 0)
              : upProviders.getOrDefault(iface, 0) - itself;
      if (reach < need(instance.name(), requirement)) {
        return Optional.of(requirement);
      }
    }
    return Optional.empty();
  }

  /** The providers that an instance needs to serve. */
  int need(String instance, Requirement requirement) {
    return Math.max(
        requirement.min(), wanted.containsKey(new Slot(instance, requirement.iface())) ? 1 : 0);
  }
}
