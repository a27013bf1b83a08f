package io.stowage.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A group of like nodes with one price. */
@Group(Api.GROUP)
@Version(Api.VERSION)
@ShortNames("snp")
@Categories(Api.CATEGORY)
@JsonClassDescription("A group of like nodes with one price, on which Stowage may place instances.")
@JsonIgnoreProperties(ignoreUnknown = true)
@AdditionalPrinterColumn(
    name = "Cost",
    jsonPath = ".spec.cost",
    type = AdditionalPrinterColumn.Type.NUMBER)
@AdditionalPrinterColumn(
    name = "Max",
    jsonPath = ".spec.maxNodes",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Api.READY + ".status")
@AdditionalPrinterColumn(name = "Reason", jsonPath = Api.READY + ".reason")
@AdditionalPrinterColumn(
    name = "Nodes",
    jsonPath = ".status.nodes",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
    name = "Used",
    jsonPath = ".status.usedNodes",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
    name = "Age",
    jsonPath = ".metadata.creationTimestamp",
    type = AdditionalPrinterColumn.Type.DATE)
public final class NodePool extends StowageResource<PoolSpec, PoolStatus> {
  private static final long serialVersionUID = 1L;

  public NodePool() {
    super(PoolSpec.class);
  }

  @Override
  @Required
  @JsonPropertyDescription("The pool's members, price and limits.")
  public PoolSpec getSpec() {
    return super.getSpec();
  }

  @Override
  @Default(Api.NOT_OBSERVED)
  @JsonPropertyDescription("What the operator last saw.")
  public PoolStatus getStatus() {
    return super.getStatus();
  }
}
