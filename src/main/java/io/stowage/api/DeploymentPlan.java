package io.stowage.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A target configuration and the steps that lead to it. */
@Group(Api.GROUP)
@Version(Api.VERSION)
@ShortNames("dplan")
@Categories(Api.CATEGORY)
@JsonClassDescription(
    "A target configuration and the steps that lead to it. The operator writes it; a person may only approve it.")
@JsonIgnoreProperties(ignoreUnknown = true)
@AdditionalPrinterColumn(name = "Application", jsonPath = ".spec.application")
@AdditionalPrinterColumn(
    name = "Approved",
    jsonPath = ".spec.approved",
    type = AdditionalPrinterColumn.Type.BOOLEAN)
@AdditionalPrinterColumn(
    name = "Cost",
    jsonPath = ".spec.cost",
    type = AdditionalPrinterColumn.Type.NUMBER)
@AdditionalPrinterColumn(
    name = "Disruptive",
    jsonPath = ".spec.disruptive",
    type = AdditionalPrinterColumn.Type.BOOLEAN)
@AdditionalPrinterColumn(
    name = "Bound",
    jsonPath = ".spec.lowerBound",
    type = AdditionalPrinterColumn.Type.NUMBER,
    priority = 1)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Api.READY + ".status")
@AdditionalPrinterColumn(name = "Reason", jsonPath = Api.READY + ".reason")
@AdditionalPrinterColumn(
    name = "Age",
    jsonPath = ".metadata.creationTimestamp",
    type = AdditionalPrinterColumn.Type.DATE)
public final class DeploymentPlan extends StowageResource<PlanSpec, PlanStatus>
    implements Namespaced {
  private static final long serialVersionUID = 1L;

  public DeploymentPlan() {
    super(PlanSpec.class);
  }

  @Override
  @Required
  @JsonPropertyDescription("The plan. Only approved can be changed.")
  public PlanSpec getSpec() {
    return super.getSpec();
  }

  @Override
  @Default(Api.NOT_OBSERVED)
  @JsonPropertyDescription("What the operator last saw.")
  public PlanStatus getStatus() {
    return super.getStatus();
  }
}
