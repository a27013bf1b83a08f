package io.stowage.operator.application;

import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.stowage.cluster.Drains;
import io.stowage.cluster.Holds;
import io.stowage.cluster.Member;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Running;
import io.stowage.cluster.Wiring;
import io.stowage.cluster.Write;
import io.stowage.cluster.progress.Decision;
import io.stowage.cluster.progress.Gate;
import io.stowage.cluster.progress.Restraints;
import io.stowage.cluster.progress.Route;
import io.stowage.cluster.progress.Standing;
import io.stowage.cluster.progress.Steps;
import io.stowage.model.Instance;
import io.stowage.model.Load;
import io.stowage.model.Policy;
import io.stowage.model.Problem;
import io.stowage.model.Step;
import io.stowage.operator.kube.Failure;
import io.stowage.operator.status.Finding;
import io.stowage.operator.status.Reason;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** Takes a deleted application down, consumers first. The garbage collector does the rest. */
final class Teardown {
  private static final Problem NOTHING =
      new Problem("", Map.of(), Map.of(), Map.of(), Map.of(), Load.NONE, Policy.DEFAULT, Set.of());

  private Teardown() {}

  /** Returns whether nothing is left to wait for. */
  static boolean advance(Pass pass, Reporter reporter) {
    pass.environment.claims().release(pass.owner);
    Running running = pass.running;
    Standing standing = owned(pass);
    List<Write> writes = new ArrayList<>();
    pass.placeholders().stream()
        .filter(pod -> !pod.isMarkedForDeletion())
        .forEach(pod -> writes.add(Write.delete(pod)));
    Set<String> nodes =
        standing.instances().values().stream().map(Instance::node).collect(Collectors.toSet());
    List<Node> emptied =
        running.workloads().nodes().stream()
            .filter(node -> !nodes.contains(Meta.name(node)))
            .toList();
    writes.addAll(Holds.writes(pass.owner, emptied, Set.of()));
    if (standing.instances().isEmpty()) {
      return pass.writer.apply(writes).size() == writes.size()
          || pass.writer.failures().stream().anyMatch(Failure::refused);
    }

    Decision decision = Gate.decide(NOTHING, Route.TEARDOWN, standing, Restraints.NONE);
    IdentityHashMap<Write, Step> dels = new IdentityHashMap<>();
    decision
        .start()
        .forEach(
            step ->
                running
                    .member(Steps.subject(step))
                    .map(Member::deployment)
                    .ifPresent(deployment -> dels.put(Drains.begin(deployment, pass.now), step)));
    writes.addAll(dels.keySet());
    Drains drains = new Drains(running, pass::drainSeconds, pass.now);
    drains.due().ifPresent(pass::wakeAt);
    writes.addAll(drains.writes());
    writes.addAll(new Wiring(running, List.of(), running.bindings(), Map.of()).labelWrites());
    pass.writer.apply(writes).stream()
        .map(dels::get)
        .filter(Objects::nonNull)
        .forEach(pass::started);

    reporter.report(
        pass,
        Progress.adrift(Progress.Mode.HOLD, null, null, standing, decision),
        Reason.DELETING.because(
            Finding.count(standing.instances().size(), "instance")
                + " left to remove: "
                + Finding.list(standing.instances().keySet(), ", ")));
    return false;
  }

  /** An orphaning deletion leaves it nothing, and a pod on a lost node is not waited for. */
  private static Standing owned(Pass pass) {
    Standing all = pass.running.standing(Map.of(), name -> false);
    Map<String, Instance> instances = new LinkedHashMap<>(all.instances());
    for (Member member : pass.running.members()) {
      Deployment deployment = member.deployment();
      boolean foreign =
          deployment == null
              ? pass.running.nodes().lost(member.node())
              : !pass.owner.owns(deployment);
      if (foreign || pass.application.getFinalizers().contains("orphan")) {
        instances.remove(member.name());
      }
    }
    return new Standing(
        instances,
        all.bindings().stream()
            .filter(binding -> instances.containsKey(binding.consumer()))
            .collect(Collectors.toSet()),
        all.published());
  }
}
