package io.stowage.harness.observer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A MicroserviceType's spec, read without any of the product's code. */
record Declared(
    Map<String, Integer> capacities,
    List<Need> needs,
    List<String> conflicts,
    boolean dedicated,
    int maxPerNode,
    List<String> awayFrom) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** A requirement. {@code binding} is empty where the type leaves it to the default. */
  record Need(String name, boolean strong, int min, String binding) {}

  static Declared of(GenericKubernetesResource type) {
    JsonNode spec = MAPPER.valueToTree(type.getAdditionalProperties()).path("spec");
    return new Declared(
        spec.path("provides")
            .valueStream()
            .collect(
                Collectors.toMap(
                    p -> p.path("interface").asText(),
                    p -> p.path("capacity").asInt(Integer.MAX_VALUE),
                    Math::max)),
        spec.path("requires")
            .valueStream()
            .filter(r -> !r.has("external"))
            .map(
                r ->
                    new Need(
                        r.path("interface").asText(),
                        !r.path("strength").asText().equals("Weak"),
                        r.path("min").asInt(1),
                        r.path("binding").asText()))
            .toList(),
        spec.path("conflicts").valueStream().map(JsonNode::asText).toList(),
        spec.at("/placement/dedicated").asBoolean(),
        spec.at("/placement/maxPerNode").asInt(Integer.MAX_VALUE),
        spec.at("/placement/awayFrom").valueStream().map(JsonNode::asText).toList());
  }

  boolean provides(String name) {
    return capacities.containsKey(name);
  }

  int capacity(String name) {
    return capacities.getOrDefault(name, Integer.MAX_VALUE);
  }

  boolean conflictsWith(Declared other) {
    return conflicts.stream().anyMatch(other::provides);
  }
}
