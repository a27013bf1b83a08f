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

/** What should run, and under which policy. */
@Group(Api.GROUP)
@Version(Api.VERSION)
@ShortNames("msa")
@Categories(Api.CATEGORY)
@JsonClassDescription(
    "What should run. Stowage deploys the cheapest correct set of instances that meets its targets and loads.")
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(value = Api.NAME_RULE, message = Api.NAME_MESSAGE)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Api.READY + ".status")
@AdditionalPrinterColumn(name = "Reason", jsonPath = Api.READY + ".reason")
@AdditionalPrinterColumn(
    name = "Cost",
    jsonPath = ".status.cost",
    type = AdditionalPrinterColumn.Type.NUMBER)
@AdditionalPrinterColumn(
    name = "Instances",
    jsonPath = ".status.instances",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
    name = "Nodes",
    jsonPath = ".status.nodes",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Message", jsonPath = Api.READY + ".message", priority = 1)
@AdditionalPrinterColumn(
    name = "Age",
    jsonPath = ".metadata.creationTimestamp",
    type = AdditionalPrinterColumn.Type.DATE)
public final class MicroserviceApplication
    extends StowageResource<ApplicationSpec, ApplicationStatus> implements Namespaced {
  private static final long serialVersionUID = 1L;

  public MicroserviceApplication() {
    super(ApplicationSpec.class);
  }

  @Override
  @Required
  @JsonPropertyDescription("The application's targets, loads and policy.")
  public ApplicationSpec getSpec() {
    return super.getSpec();
  }

  @Override
  @Default(Api.NOT_OBSERVED)
  @JsonPropertyDescription("What the operator last saw.")
  public ApplicationStatus getStatus() {
    return super.getStatus();
  }
}
