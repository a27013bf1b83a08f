package io.stowage.cluster.read;

import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Taint;
import io.stowage.model.Resources;
import java.util.List;
import java.util.Map;

/** What a Node object says about itself. */
public final class NodeFacts {
  static final int DEFAULT_PODS = 110;

  /** Karpenter and the cluster autoscaler set these on a node that they are about to remove. */
  private static final List<String> REMOVAL_TAINTS =
      List.of(
          "karpenter.sh/disrupted",
          "ToBeDeletedByClusterAutoscaler",
          "node.kubernetes.io/unschedulable");

  private NodeFacts() {}

  /** Whether it is cordoned, being deleted or marked for removal. */
  public static boolean isLeaving(Node node) {
    return node.getMetadata().getDeletionTimestamp() != null
        || (node.getSpec() != null && Boolean.TRUE.equals(node.getSpec().getUnschedulable()))
        || taints(node).stream()
            .anyMatch(taint -> REMOVAL_TAINTS.contains(String.valueOf(taint.getKey())));
  }

  /** A node that reports no Ready condition, as one written by hand, is taken as Ready. */
  static boolean isReady(Node node) {
    return node.getStatus() == null
        || node.getStatus().getConditions().stream()
            .noneMatch(
                condition ->
                    "Ready".equals(condition.getType()) && !"True".equals(condition.getStatus()));
  }

  public static List<Taint> taints(Node node) {
    return node.getSpec() == null ? List.of() : node.getSpec().getTaints();
  }

  public static Resources allocatable(Node node) {
    return node.getStatus() == null
        ? Resources.NONE
        : allocatable(node.getStatus().getAllocatable());
  }

  static Resources allocatable(Map<String, Quantity> stated) {
    Resources amounts = Quantities.amounts(stated);
    return stated.isEmpty() || stated.containsKey(Resources.PODS)
        ? amounts
        : amounts.with(Resources.PODS, DEFAULT_PODS);
  }
}
