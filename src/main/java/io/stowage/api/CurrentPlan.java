package io.stowage.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Identifies the {@link DeploymentPlan} that an application follows. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record CurrentPlan(
    @JsonPropertyDescription("The plan's name.") @Required String name,
    @JsonPropertyDescription("Its UID. Another object of the same name is never applied.") @Required
        String uid,
    @JsonPropertyDescription("A digest of all of it but approved. An edited plan is never applied.")
        @Required
        String digest,
    @JsonPropertyDescription("A digest of the specs and loads that it was solved for.") @Required
        String inputs,
    @JsonPropertyDescription(
            "A digest of the nodes that it was solved for. Left out: moves were put off, and another solve follows.")
        @Nullable String surroundings,
    @JsonPropertyDescription(
            "The serving instances of each type at its start, for make before break.")
        Map<String, Integer> servingAtStart,
    @JsonPropertyDescription(
            "The nodes that it asks for: from the plan's name for each to the real one, which is empty until the node has come.")
        Map<String, String> newNodes) {

  public CurrentPlan {
    servingAtStart = requireNonNullElse(servingAtStart, Map.of());
    newNodes = requireNonNullElse(newNodes, Map.of());
  }

  public CurrentPlan reviewed(String otherSurroundings) {
    return new CurrentPlan(name, uid, digest, inputs, otherSurroundings, servingAtStart, newNodes);
  }

  public CurrentPlan withNode(String planned, String real) {
    Map<String, String> nodes = new TreeMap<>(newNodes);
    nodes.put(planned, real);
    return new CurrentPlan(name, uid, digest, inputs, surroundings, servingAtStart, nodes);
  }
}
