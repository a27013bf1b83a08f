package io.stowage.operator.application;

import io.stowage.api.MicroserviceType;
import io.stowage.api.TypeCount;
import io.stowage.api.TypeSummary;
import io.stowage.cluster.Meta;
import io.stowage.cluster.progress.Route;
import io.stowage.cluster.read.Selection;
import io.stowage.model.Instance;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The entries of an application's {@code status.types}, from which the types' own are made. */
final class TypeSummaries {
  private final Progress progress;
  private final Map<String, TypeSummary> before = new HashMap<>();
  private final Map<String, TypeCount> counts = new HashMap<>();
  private final Map<String, Integer> instances = new HashMap<>();
  private final Set<String> unsettled = new HashSet<>();
  private final boolean planned;

  private TypeSummaries(Pass pass, Progress progress, Sizing sizing) {
    this.progress = progress;
    pass.before.types().forEach(summary -> before.put(summary.type(), summary));
    StoredPlan plan = progress.plan();
    Inputs inputs = progress.inputs();
    Route route = progress.route();
    planned =
        plan != null
            && inputs != null
            && route != null
            && plan.reference().inputs().equals(inputs.digest());

    sizing.counts().forEach(count -> counts.put(count.type(), count));
    for (Instance instance : progress.standing().instances().values()) {
      if (instance.health() != Instance.Health.LEAVING) {
        instances.merge(instance.type().name(), 1, Integer::sum);
      }
      if (route != null
          && !(route.keeps(instance.name()) && progress.serving().serves(instance.name()))) {
        unsettled.add(instance.type().name());
      }
    }
  }

  static List<TypeSummary> of(Pass pass, Progress progress, Sizing sizing) {
    Inputs inputs = progress.inputs();
    Collection<MicroserviceType> types =
        inputs != null
            ? inputs.declarations().types().values()
            : Selection.types(
                pass.application,
                pass.environment.cache().in(pass.owner.namespace(), MicroserviceType.class));
    return types.stream()
        .sorted(Comparator.comparing(Meta::name))
        .map(new TypeSummaries(pass, progress, sizing)::summary)
        .toList();
  }

  /** Until there is a plan for the inputs, a type that has not changed stays as it was. */
  private TypeSummary summary(MicroserviceType type) {
    String name = Meta.name(type);
    long generation = Meta.generation(type);
    TypeCount count =
        counts.getOrDefault(name, new TypeCount(name, 0, null, null, List.of(), null));
    TypeSummary last = before.get(name);
    int existing = instances.getOrDefault(name, 0);
    int serving = progress.serving().count(name);
    boolean settled =
        planned
            ? existing == count.instances() && !unsettled.contains(name)
            : last != null
                && last.settled()
                && last.generation() == generation
                && serving == last.desired();
    Inputs inputs = progress.inputs();
    String revision = inputs == null ? null : inputs.problem().type(name).revision();
    return new TypeSummary(
        name,
        generation,
        revision,
        count.instances(),
        existing,
        serving,
        settled,
        count.load(),
        count.capacity(),
        count.reason());
  }
}
