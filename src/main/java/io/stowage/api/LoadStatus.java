package io.stowage.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.math.BigDecimal;

/** The load on one interface, as the operator last took it. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record LoadStatus(
    @JsonProperty("interface") @JsonPropertyDescription("The interface.") @Required String name,
    @JsonPropertyDescription("The requests a second that the application is sized for.") @Required
        BigDecimal rate) {}
