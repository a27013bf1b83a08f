package io.stowage.operator.application;

import io.stowage.api.TypeCount;
import io.stowage.cluster.read.TypeCounts;
import io.stowage.model.Demand;
import io.stowage.model.Problem;
import io.stowage.planner.demand.Demands;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A plan's counts and warnings at the load of the moment. A reading that changes no count makes no
 * new plan, so the plan's own figures go stale.
 */
record Sizing(List<TypeCount> counts, List<String> warnings) {

  static Sizing of(Progress progress) {
    StoredPlan plan = progress.plan();
    Inputs inputs = progress.inputs();
    if (plan == null) {
      return new Sizing(List.of(), List.of());
    }
    Sizing planned = new Sizing(plan.spec().counts(), plan.spec().warnings());
    return inputs == null
            || inputs.problem().load().rates().isEmpty()
            || !plan.reference().inputs().equals(inputs.digest())
        ? planned
        : planned.at(inputs.problem(), inputs.demands());
  }

  private Sizing at(Problem problem, List<Demand> demands) {
    Map<String, Integer> instances = new HashMap<>();
    Map<String, String> carriers = new HashMap<>();
    for (TypeCount count : counts) {
      instances.put(count.type(), count.instances());
      count.carries().forEach(iface -> carriers.put(iface, count.type()));
    }
    Predicate<Demand> carried =
        demand ->
            demand.needs().keySet().stream()
                .allMatch(type -> demand.instances(type) <= instances.getOrDefault(type, 0));
    return demands.stream()
        .filter(carried)
        .max(Comparator.comparing(demand -> demand.carriers().equals(carriers)))
        .map(
            demand ->
                new Sizing(
                    TypeCounts.of(problem, instances, demand),
                    Stream.concat(
                            Demands.warnings(problem, demand).stream(),
                            warnings.stream().filter(text -> !text.startsWith(Demands.SHORTFALL)))
                        .distinct()
                        .toList()))
        .orElse(this);
  }
}
