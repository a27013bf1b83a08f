package io.stowage.cluster.read;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AllowanceTest {
  private static final String THEIRS =
      "name: p, namespace: other, labels: {stowage.io/application: blog, stowage.io/instance: p}";

  private static Scene scene(int maxNodes) {
    return new Scene()
        .type("web", "", Scene.MAIN)
        .pool("a", "maxNodes: " + maxNodes)
        .node("n1", "pool: a", "")
        .node("n2", "pool: a", "");
  }

  @Test
  void anotherApplicationsNodesAndRequestsComeOffTheLimit() {
    Scene scene =
        scene(5)
            .pod(THEIRS, "n1", Scene.MAIN)
            .pod(
                "name: q, labels: {stowage.io/placeholder: a-1}",
                "",
                Scene.MAIN + ", nodeSelector: {pool: a}");

    assertThat(scene.problem().maxNodes("a")).isEqualTo(3);
  }

  @Test
  void atTheLimitOnlyTheOthersNodeMayBeJoined() {
    Scene scene =
        scene(1).pod(THEIRS + ", creationTimestamp: '2026-01-01T11:59:00Z'", "n1", Scene.MAIN);

    assertThat(scene.problem().maxNodes("a")).isEqualTo(1);
    assertThat(scene.problem().pools().get("a").offers()).isEmpty();
    assertThat(scene.node("n1").shape().barred()).isEmpty();
    assertThat(scene.node("n2").shape().barred()).containsExactly("web");
  }

  @Test
  void anothersExcessTakesNoNodeAway() {
    Scene scene =
        scene(1)
            .pod(THEIRS, "n1", Scene.MAIN)
            .pod("name: own, labels: {stowage.io/application: shop}", "n2", Scene.MAIN);

    assertThat(scene.problem().maxNodes("a")).isEqualTo(1);
  }
}
