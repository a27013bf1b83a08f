package io.stowage.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.Condition;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator reports about a {@link MicroserviceApplication}. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ApplicationStatus(
    @JsonPropertyDescription(
            "The generation that this status describes; -1 until the operator has seen the object.")
        long observedGeneration,
    @JsonPropertyDescription("Ready, Reconciling and Stalled.") List<Condition> conditions,
    @JsonPropertyDescription("The cost of the nodes in the current plan's target.")
        @Nullable BigDecimal cost,
    @JsonPropertyDescription("The number of instances that exist.") int instances,
    @JsonPropertyDescription("The number of nodes that hold them.") int nodes) {

  public ApplicationStatus {
    conditions = requireNonNullElse(conditions, List.of());
  }
}
