package io.stowage.cluster.read;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.DaemonSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.stowage.api.MicroserviceApplication;
import io.stowage.api.MicroserviceType;
import io.stowage.api.NodePool;
import io.stowage.model.InvalidInputException;
import io.stowage.model.Node;
import io.stowage.model.NodeShape;
import io.stowage.model.Problem;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assertions;

/** Builds a few objects from snippets of flow-style YAML, and reads their problem. */
final class Scene {
  static final Instant NOW = Instant.parse("2026-01-01T12:00:00Z");
  static final String MAIN = "containers: [{name: main, image: web}]";

  private static final KubernetesSerialization YAML = new KubernetesSerialization();

  private final List<HasMetadata> objects = new ArrayList<>();
  private MicroserviceApplication application =
      parse(MicroserviceApplication.class, "name: shop", "spec: {}");

  static <T extends HasMetadata> T parse(Class<T> kind, String metadata, String rest) {
    return YAML.unmarshal("---\n{metadata: {%s}, %s}".formatted(metadata, rest), kind);
  }

  static String requesting(String requests) {
    return "containers: [{name: main, image: web, resources: {requests: {%s}}}]"
        .formatted(requests);
  }

  Scene add(Class<? extends HasMetadata> kind, String metadata, String rest) {
    objects.add(parse(kind, metadata, rest));
    return this;
  }

  Scene application(String spec) {
    application = parse(MicroserviceApplication.class, "name: shop", "spec: {" + spec + "}");
    return this;
  }

  /** A type whose pods have the label app: its name. */
  Scene type(String name, String spec, String pod) {
    return add(
        MicroserviceType.class,
        "name: " + name,
        "spec: {template: {metadata: {labels: {app: %s}}, spec: {%s}}, %s}"
            .formatted(name, pod, spec));
  }

  /** A pool of nodes with 4 cores, which have the label pool: its name. */
  Scene pool(String name, String more) {
    return add(
        NodePool.class,
        "name: " + name,
        "spec: {nodeSelector: {pool: %s}, cost: 1, allocatable: {cpu: 4, memory: 8Gi}, %s}"
            .formatted(name, more));
  }

  Scene node(String name, String labels, String spec) {
    return add(
        io.fabric8.kubernetes.api.model.Node.class,
        "name: %s, labels: {%s}".formatted(name, labels),
        "spec: {%s}, status: {allocatable: {cpu: 4, memory: 8Gi}}".formatted(spec));
  }

  Scene pod(String metadata, String node, String spec) {
    return add(Pod.class, metadata, "spec: {nodeName: '%s', %s}".formatted(node, spec));
  }

  Scene daemon(String name, String pod) {
    return add(
        DaemonSet.class,
        "name: %s, namespace: kube-system".formatted(name),
        "spec: {template: {spec: {%s}}}".formatted(pod));
  }

  Snapshot snapshot() {
    return Snapshot.of(objects);
  }

  Problem problem() {
    return ProblemReader.read(application, snapshot(), NOW);
  }

  List<String> obstacles(String cause) {
    return ProblemReader.obstacles(application, snapshot(), NOW, cause);
  }

  Node node(String name) {
    return problem().nodes().get(name);
  }

  NodeShape offer(String pool) {
    return problem().pools().get(pool).offers().get(0);
  }

  /** The message of the refusal that reading must end in. */
  String refusal() {
    return Assertions.assertThrows(InvalidInputException.class, this::problem).getMessage();
  }
}
