package io.stowage.api;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Quantity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs Fabric8's generator, and adds what it leaves out. */
final class CrdGenerator {
  private static final String QUANTITY =
      "^[+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][-+]?[0-9]+)?$";

  private static final YAMLMapper YAML =
      YAMLMapper.builder()
          .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER, YAMLGenerator.Feature.SPLIT_LINES)
          .enable(YAMLGenerator.Feature.MINIMIZE_QUOTES)
          .build();

  private CrdGenerator() {}

  @SuppressWarnings("unchecked")
  static String yaml(Class<? extends HasMetadata> kind, Path scratch) throws IOException {
    new CRDGenerator().customResourceClasses(kind).inOutputDir(scratch.toFile()).generate();
    JsonNode crd =
        YAML.readTree(scratch.resolve(HasMetadata.getFullResourceName(kind) + "-v1.yml").toFile());
    ObjectNode version = (ObjectNode) crd.at("/spec/versions/0");
    orderColumns(version, kind);
    ObjectNode schema = (ObjectNode) version.at("/schema/openAPIV3Schema");
    tighten(schema, YAML.constructType(kind));
    ((ObjectNode) schema.at("/properties/status"))
        .putObject("default")
        .put("observedGeneration", -1);
    return "# Generated from io.stowage.api by CrdDriftTest. Do not edit.\n"
        + YAML.writeValueAsString(crd);
  }

  /** The generator sorts columns by their paths. */
  private static void orderColumns(ObjectNode version, Class<?> kind) {
    Map<String, JsonNode> columns = new LinkedHashMap<>();
    Stream.of(kind.getAnnotationsByType(AdditionalPrinterColumn.class))
        .forEach(column -> columns.put(column.name(), null));
    version
        .get("additionalPrinterColumns")
        .forEach(column -> columns.put(column.get("name").asText(), column));
    version.putArray("additionalPrinterColumns").addAll(columns.values());
  }

  /** Makes the API server refuse an integer or a quantity that the Java class could not hold. */
  private static void tighten(ObjectNode schema, JavaType type) {
    for (String keyword : List.of("minimum", "maximum", "default")) {
      if (schema.path(keyword).canConvertToExactIntegral()) {
        schema.put(keyword, schema.get(keyword).asLong());
      }
    }
    if (schema.path("default").isObject()) {
      schema.putObject("default");
    }
    if (schema.path("type").asText().equals("integer")) {
      schema.put(
          "format",
          type.hasRawClass(Long.class) || type.hasRawClass(long.class) ? "int64" : "int32");
    } else if (type.hasRawClass(Quantity.class)) {
      schema.put("pattern", QUANTITY);
    } else if (type.isContainerType()) {
      if (schema.get(type.isMapLikeType() ? "additionalProperties" : "items")
          instanceof ObjectNode content) {
        tighten(content, type.getContentType());
      }
    } else if (schema.has("properties")) {
      for (BeanPropertyDefinition property :
          YAML.getSerializationConfig().introspect(type).findProperties()) {
        if (schema.get("properties").get(property.getName()) instanceof ObjectNode field) {
          tighten(field, property.getPrimaryType());
        }
      }
    }
  }
}
