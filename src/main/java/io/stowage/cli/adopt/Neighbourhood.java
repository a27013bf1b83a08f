package io.stowage.cli.adopt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import io.stowage.cli.files.Document;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The objects of one namespace that a Deployment's conversion looks at. */
final class Neighbourhood {
  /** Empty if the objects name none. */
  final String namespace;

  final List<Document> objects;
  final Map<String, JsonNode> services;
  final Map<String, JsonNode> configMaps;

  Neighbourhood(String namespace, List<Document> objects) {
    this.namespace = namespace;
    this.objects = objects;
    this.services = byName("v1", "Service");
    this.configMaps = byName("v1", "ConfigMap");
  }

  List<Document> all(String group, String kind) {
    return objects.stream()
        .filter(object -> object.kind().equals(kind) && object.apiVersion().startsWith(group))
        .toList();
  }

  /** The Services that select the pods of a workload. */
  Set<String> selecting(Document workload) {
    JsonNode labels = workload.tree().at("/spec/template/metadata/labels");
    Set<String> names = new TreeSet<>();
    services.forEach(
        (name, service) -> {
          JsonNode selector = service.at("/spec/selector");
          if (!selector.isEmpty()
              && !service.path("spec").has("externalName")
              && selector
                  .propertyStream()
                  .allMatch(label -> label.getValue().equals(labels.get(label.getKey())))) {
            names.add(name);
          }
        });
    return names;
  }

  JsonNode spec(String service) {
    return services.getOrDefault(service, NullNode.instance).path("spec");
  }

  /** The HorizontalPodAutoscaler or KEDA ScaledObject that scales a Deployment. */
  Optional<Document> autoscaler(Document deployment) {
    return Stream.concat(
            all("autoscaling/", "HorizontalPodAutoscaler").stream(),
            all("keda.sh/", "ScaledObject").stream())
        .filter(
            scaler ->
                scaler
                    .tree()
                    .at("/spec/scaleTargetRef/kind")
                    .asText("Deployment")
                    .equals("Deployment"))
        .filter(
            scaler ->
                scaler
                    .tree()
                    .at("/spec/scaleTargetRef/name")
                    .asText()
                    .equals(deployment.id().name()))
        .findFirst();
  }

  private Map<String, JsonNode> byName(String group, String kind) {
    Map<String, JsonNode> found = new TreeMap<>();
    all(group, kind).forEach(object -> found.put(object.id().name(), object.tree()));
    return found;
  }
}
