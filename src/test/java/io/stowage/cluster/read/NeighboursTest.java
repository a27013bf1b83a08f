package io.stowage.cluster.read;

import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.api.NodePool;
import io.stowage.model.Limits;
import io.stowage.model.Placement;
import java.util.List;
import org.junit.jupiter.api.Test;

class NeighboursTest {
  private static String spreading(String key, String more) {
    return Scene.MAIN
        + ", topologySpreadConstraints: [{maxSkew: 1, topologyKey: %s, whenUnsatisfiable: DoNotSchedule, labelSelector: {matchLabels: {app: web}}, %s}]"
            .formatted(key, more);
  }

  private static Placement placement(Scene scene, String pod) {
    return scene.type("web", "replicas: 4", pod).problem().type("web").placement();
  }

  @Test
  void typesOnOneHostPortKeepApart() {
    String pod =
        "hostNetwork: true, containers: [{name: main, image: web, ports: [{containerPort: 80}]}]";
    Placement placement =
        placement(new Scene().type("proxy", "", pod).type("db", "", Scene.MAIN), pod);

    assertThat(placement.maxPerNode()).isEqualTo(1);
    assertThat(placement.awayFrom()).containsExactly("proxy");
  }

  @Test
  void antiAffinityBecomesACapOrAnAwayFrom() {
    Scene scene = new Scene().type("db", "", Scene.MAIN);

    assertThat(placement(scene, AdmissionTest.avoiding("web", NodeFacts.HOSTNAME)).maxPerNode())
        .isEqualTo(1);
    assertThat(placement(scene, AdmissionTest.avoiding("db", NodeFacts.HOSTNAME)).awayFrom())
        .containsExactly("db");
    assertThat(
            placement(scene, AdmissionTest.avoiding("web", NodeFacts.ZONE)).zoning().maxPerZone())
        .isEqualTo(1);
  }

  @Test
  void aSpreadCoversTheZonesThatAdmitTheType() {
    Scene scene =
        new Scene()
            .pool("a", "zones: [east, west]")
            .pool("b", "zones: [north], taints: [{key: gpu, effect: NoSchedule}]")
            .pool("c", "");

    assertThat(placement(scene, spreading(NodeFacts.ZONE, "")).zoning())
        .isEqualTo(new Placement.Zoning(List.of("east", "west"), 1, Limits.NONE));
    assertThat(scene.offer("c").barred()).containsExactly("web");
    assertThat(placement(scene, spreading(NodeFacts.ZONE, "minDomains: 3")).zoning().maxPerZone())
        .isEqualTo(1);
  }

  @Test
  void aSpreadOverHostsAllowsMoreOnEachOnlyWhereNoNodeCanBeAdded() {
    Scene fixed =
        new Scene()
            .add(NodePool.class, "name: a", "spec: {nodeSelector: {pool: a}, cost: 1}")
            .node("n1", "pool: a", "")
            .node("n2", "pool: a", "");

    assertThat(placement(fixed, spreading(NodeFacts.HOSTNAME, "")).maxPerNode()).isEqualTo(2);
    assertThat(placement(fixed.pool("b", ""), spreading(NodeFacts.HOSTNAME, "")).maxPerNode())
        .isEqualTo(1);
  }
}
