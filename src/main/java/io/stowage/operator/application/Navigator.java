package io.stowage.operator.application;

import io.stowage.api.CurrentPlan;
import io.stowage.cluster.Budgets;
import io.stowage.cluster.Member;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Names;
import io.stowage.cluster.Pods;
import io.stowage.cluster.Routes;
import io.stowage.cluster.progress.Decision;
import io.stowage.cluster.progress.Gate;
import io.stowage.cluster.progress.Moves;
import io.stowage.cluster.progress.Restraints;
import io.stowage.cluster.progress.Route;
import io.stowage.cluster.progress.Serving;
import io.stowage.cluster.progress.Standing;
import io.stowage.cluster.progress.Steps;
import io.stowage.model.Instance;
import io.stowage.model.Node;
import io.stowage.model.Problem;
import io.stowage.model.Step;
import io.stowage.model.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out an application's {@link Progress}, and tells the others what it is about to take. */
final class Navigator {
  private @Nullable Chart chart;

  private record Chart(
      CurrentPlan plan,
      Map<String, Type> types,
      Map<String, String> nodeNames,
      Optional<Route> route) {}

  Progress locate(
      Pass pass, Optional<Inputs> valid, Optional<StoredPlan> stored, Planning planning) {
    Inputs inputs = valid.orElse(null);
    StoredPlan plan = stored.orElse(null);
    boolean suspended = pass.application.getSpec() != null && pass.application.getSpec().suspend();
    Map<String, String> nodeNames = plan == null ? Map.of() : nodeNames(pass, plan);
    Route route = inputs == null || plan == null ? null : route(inputs, plan, nodeNames);
    if (inputs == null || plan == null || route == null) {
      if (!planning.solving()) {
        pass.environment.claims().release(pass.owner);
      }
      Standing standing =
          pass.running.standing(
              inputs == null ? Map.of() : inputs.problem().types(), name -> false);
      return Progress.adrift(
          suspended ? Progress.Mode.SUSPENDED : Progress.Mode.HOLD,
          inputs,
          plan,
          standing,
          Decision.NOTHING);
    }
    Set<String> awaited =
        nodeNames.values().stream().filter(Routes::isAwaited).collect(Collectors.toSet());
    Standing standing = pass.running.standing(inputs.problem().types(), route::keeps);
    Decision decision =
        checkNames(
            pass,
            Gate.decide(
                inputs.problem(), route, standing, restraints(pass, inputs, route, awaited)));
    Progress.Mode mode = suspended ? Progress.Mode.SUSPENDED : mode(pass, plan, planning);
    Progress progress =
        new Progress(
            mode,
            inputs,
            plan,
            route,
            awaited,
            standing,
            new Serving(standing, route.target()),
            decision);
    // A solve makes its own claim, which stands until its plan does.
    if (!planning.solving()) {
      claim(pass, inputs, route, progress);
    }
    return progress;
  }

  /** Someone may have created a Deployment, since the solve, under a name that the plan uses. */
  private static Decision checkNames(Pass pass, Decision decision) {
    Set<String> taken =
        pass.running.workloads().deployments().stream().map(Meta::name).collect(Collectors.toSet());
    return Steps.creations(decision.start())
        .map(Steps::subject)
        .filter(name -> taken.contains(Names.deployment(name)))
        .findFirst()
        .map(
            name ->
                new Decision(
                    List.of(),
                    decision.waits(),
                    decision.wantedNodes(),
                    Optional.of("another Deployment is called " + name)))
        .orElse(decision);
  }

  private static Progress.Mode mode(Pass pass, StoredPlan plan, Planning planning) {
    if (!plan.approved() || planning.awaited()) {
      return Progress.Mode.HOLD;
    } else if (!planning.outdated()) {
      return Progress.Mode.FULL;
    }
    boolean applied = plan.reference().name().equals(pass.before.lastAppliedPlan());
    return pass.batched && (applied || !planning.failed())
        ? Progress.Mode.REPAIR
        : Progress.Mode.HOLD;
  }

  /** A node that has come is still awaited while its placeholder takes its room. */
  private static Map<String, String> nodeNames(Pass pass, StoredPlan plan) {
    Set<String> occupied =
        pass.placeholders().stream()
            .flatMap(pod -> Pods.node(pod).stream())
            .collect(Collectors.toSet());
    Map<String, String> names = new HashMap<>(plan.reference().newNodes());
    names.replaceAll(
        (planned, real) ->
            real.isEmpty() || occupied.contains(real) ? Routes.awaited(planned) : real);
    return names;
  }

  private @Nullable Route route(Inputs inputs, StoredPlan plan, Map<String, String> nodeNames) {
    Problem problem = inputs.problem();
    if (chart == null
        || !chart.plan().equals(plan.reference())
        || !chart.types().equals(problem.types())
        || !chart.nodeNames().equals(nodeNames)) {
      chart =
          new Chart(
              plan.reference(),
              problem.types(),
              nodeNames,
              Routes.read(plan.spec(), problem, nodeNames, plan.reference().servingAtStart()));
    }
    return chart.route().orElse(null);
  }

  private static Restraints restraints(Pass pass, Inputs inputs, Route route, Set<String> awaited) {
    int percent = pass.settings.movingPercent();
    int draining = (int) pass.running.members().stream().filter(Member::draining).count();
    boolean removes =
        pass.running.members().stream().anyMatch(member -> !route.keeps(member.name()));
    return new Restraints(
        awaited,
        pass.still,
        percent,
        Restraints.share(route.target().instances().size(), percent) - draining,
        removes ? new Budgets(pass.running).allowances() : List.of(),
        awaitedServices(pass, inputs));
  }

  private static Map<String, String> awaitedServices(Pass pass, Inputs inputs) {
    Map<String, String> awaited = new HashMap<>();
    for (String type : inputs.problem().types().keySet()) {
      inputs.declarations().type(type).requires().stream()
          .filter(
              required ->
                  required.awaitsExternal()
                      && !pass.running.traffic().leadsAnywhere(required.name()))
          .forEach(required -> awaited.putIfAbsent(type, required.name()));
    }
    return awaited;
  }

  private static void claim(Pass pass, Inputs inputs, Route route, Progress progress) {
    List<Instance> coming = new ArrayList<>();
    Map<String, Node> newNodes = new HashMap<>();
    boolean moving = false;
    if (progress.adds()) {
      for (Step.New step : progress.creations()) {
        coming.add(step.instance());
        if (progress.awaitedNodes().contains(step.node().name())) {
          newNodes.put(step.node().name(), step.node());
        }
      }
      moving =
          progress.remaining() > 0
              && !Moves.of(inputs.problem(), progress.standing().instances(), route.steps())
                  .isEmpty();
    }
    for (Instance instance : progress.standing().instances().values()) {
      if (instance.health() == Instance.Health.UNREADY && inputs.problem().isCurrent(instance)) {
        coming.add(instance);
      }
    }
    pass.environment
        .claims()
        .update(pass.owner, new Claims.Claim(inputs.declarations(), coming, newNodes, moving));
  }
}
