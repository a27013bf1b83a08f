package io.stowage.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A kind of microservice. */
@Group(Api.GROUP)
@Version(Api.VERSION)
@ShortNames("mst")
@Categories(Api.CATEGORY)
@JsonClassDescription(
    "A kind of microservice: what it provides, what it requires, and the pod that one instance runs.")
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(value = Api.NAME_RULE, message = Api.NAME_MESSAGE)
@ValidationRule(
    value =
        "!has(self.spec.placement) || !has(self.spec.placement.awayFrom) || !(self.metadata.name in self.spec.placement.awayFrom)",
    message = "a type cannot be in its own placement.awayFrom: use placement.maxPerNode: 1")
@AdditionalPrinterColumn(name = "Application", jsonPath = ".status.application")
@AdditionalPrinterColumn(name = "Ready", jsonPath = Api.READY + ".status")
@AdditionalPrinterColumn(name = "Reason", jsonPath = Api.READY + ".reason")
@AdditionalPrinterColumn(
    name = "Instances",
    jsonPath = ".status.replicas",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
    name = "Serving",
    jsonPath = ".status.serving",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
    name = "Age",
    jsonPath = ".metadata.creationTimestamp",
    type = AdditionalPrinterColumn.Type.DATE)
public final class MicroserviceType extends StowageResource<TypeSpec, TypeStatus>
    implements Namespaced {
  private static final long serialVersionUID = 1L;

  public MicroserviceType() {
    super(TypeSpec.class);
  }

  @Override
  @Required
  @JsonPropertyDescription("The type's contract, placement rules and pod.")
  public TypeSpec getSpec() {
    return super.getSpec();
  }

  @Override
  @Default(Api.NOT_OBSERVED)
  @JsonPropertyDescription("What the operator last saw.")
  public TypeStatus getStatus() {
    return super.getStatus();
  }
}
