package io.stowage.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.kubernetes.api.model.IntOrString;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** One entry of a type's {@code provides}. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ProvidedInterface(
    @JsonProperty("interface")
        @JsonPropertyDescription("The interface's name, which is also the name of its Service.")
        @Required
        @Pattern(Api.SERVICE_NAME)
        @Size(max = 63)
        String name,
    @JsonPropertyDescription("The Service's port. All providers of an interface must agree on it.")
        @Default("80")
        @Min(1)
        @Max(65_535)
        Integer port,
    @JsonPropertyDescription(
            "The container's port, by number or name. All providers of an interface must agree on it; a name lets the numbers differ. Default: port.")
        @Nullable IntOrString targetPort,
    @JsonPropertyDescription("The Service port's protocol: TCP, UDP or SCTP.")
        @Default("TCP")
        @Pattern("^(TCP|UDP|SCTP)$")
        String protocol,
    @JsonPropertyDescription("The Service port's application protocol, such as kubernetes.io/h2c.")
        @Size(max = 317)
        @Nullable String appProtocol,
    @JsonPropertyDescription("The most consumers that one instance accepts. Default: no limit.")
        @Min(1)
        @Max(Integer.MAX_VALUE)
        @Nullable Integer capacity,
    @JsonPropertyDescription(
            "The requests a second that one instance can serve. Default: no limit.")
        @Min(value = 0, inclusive = false)
        @Nullable BigDecimal throughput) {

  public ProvidedInterface {
    port = requireNonNullElse(port, 80);
    protocol = requireNonNullElse(protocol, "TCP");
  }

  /** The port that traffic reaches in the pod. */
  public IntOrString targetPortOrDefault() {
    return targetPort == null ? new IntOrString(port) : targetPort;
  }
}
