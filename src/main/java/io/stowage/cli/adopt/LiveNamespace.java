package io.stowage.cli.adopt;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.LimitRange;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.stowage.cli.files.Document;
import java.util.List;

/** Reads what an import needs from a cluster. Secrets are never among it. */
public final class LiveNamespace {
  private static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          Deployment.class,
          StatefulSet.class,
          Service.class,
          ConfigMap.class,
          PersistentVolumeClaim.class,
          LimitRange.class,
          HorizontalPodAutoscaler.class);

  private LiveNamespace() {}

  public static List<Document> objects(KubernetesClient client, String namespace) {
    return KINDS.stream()
        .<HasMetadata>flatMap(
            kind -> client.resources(kind).inNamespace(namespace).list().getItems().stream())
        .filter(
            object ->
                !(object instanceof ConfigMap
                    && object.getMetadata().getName().equals("kube-root-ca.crt")))
        .filter(
            object ->
                !(namespace.equals("default")
                    && object instanceof Service
                    && object.getMetadata().getName().equals("kubernetes")))
        .map(object -> document(client, object))
        .toList();
  }

  public static List<Document> nodes(KubernetesClient client) {
    return client.resources(Node.class).list().getItems().stream()
        .map(node -> document(client, node))
        .toList();
  }

  private static Document document(KubernetesClient client, HasMetadata object) {
    return new Document(
        "the cluster", client.getKubernetesSerialization().convertValue(object, JsonNode.class));
  }
}
