package io.stowage.harness.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.stowage.harness.Scenario;
import io.stowage.harness.TestCluster;
import io.stowage.harness.observer.Observer.Violation;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Plays a careless operator, to show that the observer catches each broken rule. */
@Scenario
class ObserverTest {
  private TestCluster cluster;

  @BeforeEach
  void declareTypes(TestCluster cluster) {
    this.cluster = cluster;
    cluster.addNode("n1", Map.of(), Map.of("cpu", "3"));
    type("db", "provides: [{interface: sql, capacity: 1}]");
    type("web", "requires: [{interface: sql}]");
  }

  @Test
  void acceptsProvidersFirstAndLast() {
    ready("db", 1);
    bind("web-1", "db-1");
    ready("web", 1);
    delete("web-1");
    delete("db-1");
    assertThat(cluster.observer().violations()).isEmpty();
  }

  @Test
  void catchesAConsumerBeforeItsProviderIsReady() {
    cluster.kubelet().neverReady(pod -> true);
    create("db", 1);
    bind("web-1", "db-1");
    create("web", 1);
    expect(Rule.STRONG_PROVIDERS_FIRST);
  }

  @Test
  void catchesAProviderDeletedUnderItsConsumer() {
    ready("db", 1);
    bind("web-1", "db-1");
    create("web", 1);
    delete("db-1");
    expect(Rule.STRONG_PROVIDERS_LAST);
  }

  @Test
  void catchesTooManyConsumers() {
    ready("db", 1);
    for (int i = 1; i <= 2; i++) {
      bind("web-" + i, "db-1");
      create("web", i);
    }
    expect(Rule.CAPACITY);
  }

  @Test
  void catchesAnOverfullNode() {
    for (int i = 1; i <= 4; i++) {
      create("db", i);
    }
    expect(Rule.ROOM);
  }

  @Test
  void catchesEachPlacementRule() {
    type("apart", "placement: {awayFrom: [db]}");
    type("single", "placement: {maxPerNode: 1}");
    type("alone", "placement: {dedicated: true}");
    create("db", 1);
    create("apart", 1);
    delete("apart-1");
    create("alone", 1);
    create("single", 1);
    create("single", 2);
    assertThat(cluster.observer().violations())
        .extracting(Violation::message)
        .contains(
            "apart-1 shares n1 with db-1",
            "alone-1 shares n1 with db-1",
            "n1 has more than maxPerNode of single");
    cluster.observer().excuse(Rule.PLACEMENT, Rule.ROOM);
  }

  @Test
  void catchesAConflictWithAPodThatIsStillTerminating() {
    type("other", "conflicts: [sql]");
    cluster.kubelet().stopDelay(Duration.ofHours(1));
    ready("db", 1);
    delete("db-1");
    create("other", 1);
    expect(Rule.CONFLICT);
  }

  @Test
  void catchesASingletonWithTwoPods() {
    type("lock", "provides: [{interface: lock}], conflicts: [lock]");
    cluster.kubelet().stopDelay(Duration.ofHours(1));
    ready("lock", 1);
    cluster.client().resource(cluster.pods().get(0)).delete();
    cluster.await("the second pod", () -> cluster.readyPods().size() == 1);
    expect(Rule.CONFLICT);
  }

  @Test
  void catchesBreakBeforeMake() {
    ready("db", 1);
    cluster.observer().keepServing("db", 1);
    delete("db-1");
    ready("db", 2);
    expect(Rule.MAKE_BEFORE_BREAK);
  }

  private void expect(Rule rule) {
    assertThat(cluster.observer().violations()).extracting(Violation::rule).containsOnly(rule);
    assertThatThrownBy(cluster.observer()::verify).hasMessageContaining(rule.name());
    cluster.observer().excuse(rule);
  }

  private void type(String name, String fields) {
    cluster.apply(
        """
        apiVersion: stowage.io/v1alpha1
        kind: MicroserviceType
        metadata: {name: %s}
        spec: {%s, template: {spec: {containers: [{name: main, image: pause}]}}}
        """
            .formatted(name, fields));
  }

  private void create(String type, int number) {
    cluster.apply(
        """
        apiVersion: apps/v1
        kind: Deployment
        metadata:
          name: %1$s-%2$d
          labels: {stowage.io/application: app, stowage.io/type: %1$s, stowage.io/instance: %1$s-%2$d}
        spec:
          selector: {matchLabels: {stowage.io/instance: %1$s-%2$d}}
          template:
            metadata: {labels: {stowage.io/instance: %1$s-%2$d}}
            spec:
              containers: [{name: main, image: pause, resources: {requests: {cpu: 1}}}]
              affinity:
                nodeAffinity:
                  requiredDuringSchedulingIgnoredDuringExecution:
                    nodeSelectorTerms: [{matchFields: [{key: metadata.name, operator: In, values: [n1]}]}]
        """
            .formatted(type, number));
  }

  private void ready(String type, int number) {
    create(type, number);
    String prefix = type + "-" + number + "-";
    cluster.await(
        prefix + "* to be Ready",
        () ->
            cluster.readyPods().stream()
                .anyMatch(p -> p.getMetadata().getName().startsWith(prefix)));
  }

  private void bind(String consumer, String provider) {
    cluster.apply(
        """
        apiVersion: v1
        kind: Service
        metadata:
          name: %1$s-sql
          labels: {stowage.io/consumer: %1$s, stowage.io/interface: sql}
          annotations: {stowage.io/providers: %2$s}
        spec: {selector: {stowage.io/instance: %2$s}, ports: [{port: 80}]}
        """
            .formatted(consumer, provider));
  }

  private void delete(String instance) {
    cluster.client().apps().deployments().withName(instance).delete();
  }
}
