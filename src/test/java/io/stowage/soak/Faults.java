package io.stowage.soak;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.stowage.api.DeploymentPlan;
import io.stowage.harness.TestCluster;
import io.stowage.harness.observer.Observer.Violation;
import io.stowage.harness.observer.Rule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Injects faults, and remembers whom each one hit. */
final class Faults {
  /** How long after a fault the operator may still act on what it saw before. */
  private static final Duration LAG = Duration.ofSeconds(3);

  /** The kinds, with how often each comes. */
  enum Kind {
    NEW_VERSION(12),
    NEW_TARGET(10),
    LOAD_SWING(16),
    LOSE_NODE(6),
    CORDON_NODE(4),
    MEND_NODES(8),
    DELETE_POD(12),
    DELETE_DEPLOYMENT(10),
    DELETE_SERVICE(10),
    DELETE_BUDGET(3),
    DELETE_PLAN(3),
    STRIP_LABEL(6),
    KILL_OPERATOR(2),
    KILL_API_SERVER(1);

    final int weight;

    Kind(int weight) {
      this.weight = weight;
    }
  }

  private record Hit(String victim, Instant at) {}

  private final TestCluster cluster;
  private final KubernetesClient client;
  private final Shop shop;
  private final Processes processes;
  private final Random random;
  private final Set<String> lost = new HashSet<>();
  private final Set<String> cordoned = new HashSet<>();
  private final List<Hit> hits = new ArrayList<>();

  Faults(TestCluster cluster, Shop shop, Processes processes, Random random) {
    this.cluster = cluster;
    this.client = cluster.client();
    this.shop = shop;
    this.processes = processes;
    this.random = random;
  }

  void inject(Kind kind) {
    switch (kind) {
      case NEW_VERSION -> shop.newVersion(Shop.CHANGING.get(random.nextInt(Shop.CHANGING.size())));
      case NEW_TARGET -> shop.target(1 + random.nextInt(3));
      case LOAD_SWING -> shop.load(1 + random.nextInt(250));
      case LOSE_NODE -> any(client.nodes().list().getItems(), node -> lose(name(node)));
      case CORDON_NODE -> any(client.nodes().list().getItems(), node -> cordon(name(node), true));
      case MEND_NODES -> mendNodes();
      case DELETE_POD -> any(cluster.pods(), this::delete);
      case DELETE_DEPLOYMENT -> any(client.apps().deployments().list().getItems(), this::delete);
      case DELETE_SERVICE -> any(client.services().list().getItems(), this::delete);
      case DELETE_BUDGET ->
          any(client.policy().v1().podDisruptionBudget().list().getItems(), this::delete);
      case DELETE_PLAN ->
          any(client.resources(DeploymentPlan.class).list().getItems(), this::delete);
      case STRIP_LABEL -> any(cluster.pods(), this::stripLabel);
      case KILL_OPERATOR -> processes.restartOperator();
      case KILL_API_SERVER -> processes.restartApiServer();
    }
  }

  /** Each lost node comes back, and each cordon is lifted. */
  void mendNodes() {
    for (String node : lost) {
      unlessGone(() -> cluster.kubelet().restoreNode(node));
    }
    Set.copyOf(cordoned).forEach(node -> unlessGone(() -> cordon(node, false)));
    lost.clear();
    cordoned.clear();
  }

  /**
   * Whether a fault explains a violation: it hit an instance that the violation names, just before.
   * No fault explains an overfull node, a conflict or a broken placement rule.
   */
  boolean explain(Violation violation) {
    Set<String> words = new HashSet<>(List.of(violation.message().split("[^\\w-]+")));
    return Set.of(Rule.STRONG_PROVIDERS_FIRST, Rule.STRONG_PROVIDERS_LAST)
            .contains(violation.rule())
        && hits.stream()
            .filter(hit -> words.contains(hit.victim()))
            .anyMatch(
                hit ->
                    !violation.seen().isBefore(hit.at())
                        && violation.seen().isBefore(hit.at().plus(LAG)));
  }

  private void lose(String node) {
    cluster.pods().stream()
        .filter(pod -> node.equals(pod.getSpec().getNodeName()))
        .forEach(this::hit);
    if (random.nextInt(3) == 0) {
      client.nodes().withName(node).delete();
    } else {
      lost.add(node);
      cluster.kubelet().loseNode(node);
    }
  }

  private void cordon(String node, boolean on) {
    cordoned.add(node);
    client
        .nodes()
        .withName(node)
        .patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\":{\"unschedulable\":" + on + "}}");
  }

  private void delete(HasMetadata object) {
    hit(object);
    client.resource(object).delete();
  }

  private void stripLabel(Pod pod) {
    hit(pod);
    any(
        pod.getMetadata().getLabels().keySet().stream()
            .filter(key -> key.contains(".stowage.io/"))
            .sorted()
            .toList(),
        label ->
            client
                .pods()
                .withName(name(pod))
                .patch(
                    PatchContext.of(PatchType.JSON_MERGE),
                    "{\"metadata\":{\"labels\":{\"" + label + "\":null}}}"));
  }

  /** A violation names a Shared provider only by its interface. */
  private void hit(HasMetadata object) {
    Map<String, String> labels = object.getMetadata().getLabels();
    Stream.concat(
            Stream.of(labels.get("stowage.io/instance"), labels.get("stowage.io/consumer")),
            Shop.SHARED.stream().filter(type -> type.equals(labels.get("stowage.io/type"))))
        .forEach(victim -> hits.add(new Hit(victim, Instant.now())));
  }

  private <T> void any(List<T> candidates, Consumer<T> fault) {
    double draw = random.nextDouble();
    if (!candidates.isEmpty()) {
      unlessGone(() -> fault.accept(candidates.get((int) (draw * candidates.size()))));
    }
  }

  private static void unlessGone(Runnable fault) {
    try {
      fault.run();
    } catch (KubernetesClientException e) {
      if (e.getCode() != 404) {
        throw e;
      }
    }
  }

  private static String name(HasMetadata object) {
    return object.getMetadata().getName();
  }
}
