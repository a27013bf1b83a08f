package io.stowage.soak;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.stowage.api.ApplicationStatus;
import io.stowage.api.DeploymentPlan;
import io.stowage.api.MicroserviceApplication;
import io.stowage.harness.TestCluster;
import io.stowage.operator.status.Conditions;
import io.stowage.operator.status.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Checks that the shop is at rest: the right instances, wired, and nothing else. */
final class Audit {
  private static final int MOST_PLANS = 12;

  private Audit() {}

  static void check(TestCluster cluster, Shop shop) {
    KubernetesClient client = cluster.client();
    MicroserviceApplication application =
        client.resources(MicroserviceApplication.class).withName("shop").require();
    ApplicationStatus status = ApplicationStatus.of(application);
    assertThat(status.observedGeneration()).isEqualTo(application.getMetadata().getGeneration());
    assertThat(Conditions.verdict(status.conditions()))
        .get()
        .matches(v -> v.reason() == Reason.CONVERGED);

    List<Pod> pods = cluster.pods();
    assertThat(cluster.readyPods()).as("Ready pods, and no others").hasSameSizeAs(pods);
    assertThat(pods).allMatch(pod -> label(pod, "instance") != null, "is an instance");
    assertThat(names(client.apps().deployments().list().getItems()))
        .containsExactlyInAnyOrderElementsOf(
            pods.stream().map(pod -> label(pod, "instance")).toList());
    assertThat(pods).allMatch(shop::isCurrent, "runs the latest version");
    checkCounts(
        pods.stream().collect(groupingBy(pod -> label(pod, "type"), counting())), shop.counts());
    checkServices(cluster, pods, shop);

    assertThat(names(client.nodes().withLabel("stowage.io/held").list().getItems()))
        .as("held nodes")
        .hasSameElementsAs(pods.stream().map(pod -> pod.getSpec().getNodeName()).toList());
    assertThat(client.resources(DeploymentPlan.class).list().getItems())
        .hasSizeBetween(1, MOST_PLANS);
  }

  /** Kept apis stay with their stores, so an extra store that costs nothing may be least change. */
  private static void checkCounts(Map<String, Long> running, Map<String, Long> needed) {
    needed.forEach(
        (type, count) ->
            assertThat(running.get(type))
                .as(type)
                .isBetween(count, type.equals("store") ? needed.get("api") : count));
  }

  private static void checkServices(TestCluster cluster, List<Pod> pods, Shop shop) {
    List<String> expected = new ArrayList<>(shop.counts().keySet());
    instances(pods, "front").forEach(front -> expected.add(front + "-api"));
    instances(pods, "api").forEach(api -> expected.add(api + "-store"));
    List<Service> services = cluster.client().services().list().getItems();
    assertThat(names(services)).containsExactlyInAnyOrderElementsOf(expected);
    for (Service service : services) {
      String name = service.getMetadata().getName();
      String providers = service.getMetadata().getAnnotations().get("stowage.io/providers");
      assertThat(cluster.endpoints(name))
          .as("the endpoints of %s", name)
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(
              providers == null ? instances(pods, name).toList() : List.of(providers.split(",")));
    }
  }

  private static Stream<String> instances(List<Pod> pods, String type) {
    return pods.stream()
        .filter(pod -> type.equals(label(pod, "type")))
        .map(pod -> label(pod, "instance"));
  }

  private static String label(Pod pod, String name) {
    return pod.getMetadata().getLabels().get("stowage.io/" + name);
  }

  private static List<String> names(List<? extends HasMetadata> objects) {
    return objects.stream().map(object -> object.getMetadata().getName()).toList();
  }
}
