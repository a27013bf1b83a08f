package io.stowage.sandbox.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * What an API server fills in. It matters because a controller that compares what it wrote with
 * what it reads back must not take a default for drift.
 */
final class Defaults {
  private Defaults() {}

  /** Applies the defaults of a custom resource's OpenAPI schema. */
  static void fromSchema(JsonNode value, JsonNode schema) {
    if (value.isArray()) {
      value.forEach(item -> fromSchema(item, schema.path("items")));
    } else if (value instanceof ObjectNode object) {
      for (var property : schema.path("properties").properties()) {
        if (property.getValue().has("default")) {
          object.putIfAbsent(property.getKey(), property.getValue().get("default").deepCopy());
        }
        fromSchema(object.path(property.getKey()), property.getValue());
      }
    }
  }

  static void builtIn(String resource, ObjectNode object) {
    switch (resource) {
      case "pods" -> fill(object, "status", "phase", "Pending");
      case "deployments.apps" -> {
        ObjectNode spec = object.withObjectProperty("spec");
        spec.putIfAbsent("replicas", spec.numberNode(1));
        fill(spec, "strategy", "type", "RollingUpdate");
      }
      case "services" -> {
        fill(object, "spec", "type", "ClusterIP");
        fill(object, "spec", "sessionAffinity", "None");
        for (JsonNode each : object.at("/spec/ports")) {
          ObjectNode port = (ObjectNode) each;
          port.putIfAbsent("protocol", port.textNode("TCP"));
          port.putIfAbsent("targetPort", port.get("port"));
        }
      }
      default -> {}
    }
  }

  private static void fill(ObjectNode object, String parent, String field, String value) {
    object.withObjectProperty(parent).putIfAbsent(field, object.textNode(value));
  }
}
