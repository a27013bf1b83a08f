package io.stowage.operator.report;

import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.Node;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.stowage.api.MicroserviceApplication;
import io.stowage.api.NodePool;
import io.stowage.api.PoolStatus;
import io.stowage.cluster.Declarations;
import io.stowage.cluster.Holds;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Owner;
import io.stowage.cluster.read.NewNodes;
import io.stowage.cluster.read.Selection;
import io.stowage.cluster.read.Validation;
import io.stowage.model.Fault;
import io.stowage.operator.Environment;
import io.stowage.operator.Triggers;
import io.stowage.operator.status.Conditions;
import io.stowage.operator.status.Finding;
import io.stowage.operator.status.Reason;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Reports on a pool, and keeps a deleted one while an application uses or names it. */
public final class PoolReconciler implements Reconciler<NodePool>, Cleaner<NodePool> {
  private final Environment environment;

  public PoolReconciler(Environment environment) {
    this.environment = environment;
  }

  @Override
  public List<EventSource<?, NodePool>> prepareEventSources(EventSourceContext<NodePool> context) {
    return List.of(environment.triggers().pools);
  }

  @Override
  public UpdateControl<NodePool> reconcile(NodePool resource, Context<NodePool> context) {
    Statuses.cached(environment, NodePool.class, resource)
        .ifPresent(
            pool -> {
              List<Node> members = members(pool);
              members.forEach(this::releaseAbandoned);
              report(pool, members, verdict(pool, members));
            });
    return UpdateControl.noUpdate();
  }

  @Override
  public DeleteControl cleanup(NodePool resource, Context<NodePool> context) {
    NodePool pool = Statuses.cached(environment, NodePool.class, resource).orElse(resource);
    List<Node> members = members(pool);
    members.forEach(this::releaseAbandoned);
    Set<String> users = new TreeSet<>();
    List<NodePool> heirs =
        environment.cache().all(NodePool.class).stream()
            .filter(
                other -> Declarations.isSound(other) && !Meta.name(other).equals(Meta.name(pool)))
            .toList();
    members.stream()
        .filter(
            node -> heirs.stream().noneMatch(heir -> Selection.selects(heir, Meta.labels(node))))
        .forEach(node -> users.addAll(Holds.holders(node)));
    environment.cache().all(MicroserviceApplication.class).stream()
        .filter(
            app ->
                !app.isMarkedForDeletion()
                    && app.getSpec() != null
                    && app.getSpec().nodePools().contains(Meta.name(pool)))
        .forEach(app -> users.add(Owner.of(app).toString()));
    if (users.isEmpty()) {
      return DeleteControl.defaultDelete();
    }
    report(
        pool,
        members,
        Reason.STILL_NEEDED.because(
            "These applications use it: "
                + Finding.list(users, ", ")
                + "; set their spec.nodePools to other pools"));
    return DeleteControl.noFinalizerRemoval();
  }

  private Finding verdict(NodePool pool, List<Node> members) {
    List<Fault> faults = Validation.of(pool);
    if (!faults.isEmpty()) {
      return Reason.INVALID_SPEC.because(Finding.list(faults, ". "));
    }
    for (NodePool other :
        new TreeMap<>(Meta.byName(environment.cache().all(NodePool.class))).values()) {
      Optional<Node> shared =
          members.stream().filter(node -> Selection.selects(other, Meta.labels(node))).findFirst();
      if (shared.isPresent() && !Meta.name(other).equals(Meta.name(pool))) {
        return Reason.POOLS_OVERLAP.because(
            "The pool "
                + Meta.name(other)
                + " selects the node "
                + Meta.name(shared.get())
                + " too; narrow one spec.nodeSelector");
      }
    }
    return Reason.AVAILABLE.because(
        Finding.count(members.size(), "node") + ", " + used(members) + " in use");
  }

  private void report(NodePool pool, List<Node> members, Finding verdict) {
    List<Condition> before = pool.getStatus() == null ? List.of() : pool.getStatus().conditions();
    List<String> shortfalls =
        verdict.reason() == Reason.AVAILABLE ? new NewNodes(pool, members).shortfalls() : List.of();
    List<Finding> warnings =
        shortfalls.isEmpty()
            ? List.of()
            : List.of(Reason.SMALLER_THAN_DECLARED.because(Finding.list(shortfalls, "; ")));
    long generation = Meta.generation(pool);
    PoolStatus status =
        new PoolStatus(
            generation,
            Conditions.of(verdict, warnings, generation, before, environment.now()),
            members.size(),
            used(members));
    if (Statuses.write(environment, pool, new NodePool(), status)) {
      Statuses.announce(environment, pool, before, status.conditions());
    }
  }

  /** An application whose finalizer was removed by hand could not release its nodes itself. */
  private void releaseAbandoned(Node node) {
    NavigableSet<String> holders = Holds.holders(node);
    boolean abandoned =
        holders.removeIf(
            holder -> {
              ResourceID id = Triggers.holder(holder);
              String namespace = id.getNamespace().orElse("");
              return environment.cache().watches(namespace)
                  && environment
                      .cache()
                      .find(MicroserviceApplication.class, namespace, id.getName())
                      .isEmpty();
            });
    if (abandoned) {
      Statuses.send(environment, Holds.heldBy(node, holders));
    }
  }

  private List<Node> members(NodePool pool) {
    return environment.cache().all(Node.class).stream()
        .filter(node -> Selection.selects(pool, Meta.labels(node)))
        .sorted(Comparator.comparing(Meta::name))
        .toList();
  }

  private static int used(List<Node> members) {
    return (int) members.stream().filter(node -> !Holds.holders(node).isEmpty()).count();
  }
}
