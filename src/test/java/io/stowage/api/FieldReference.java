package io.stowage.api;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Writes the manual's field reference from the CRDs. */
final class FieldReference {
  /** Kubernetes' own types, whose fields its documentation describes. */
  private static final Set<String> OPAQUE =
      Set.of("template", "conditions", "typeSelector", "taints");

  private FieldReference() {}

  static String page(List<String> definitions) throws IOException {
    StringBuilder page =
        new StringBuilder(
            """
            # Field reference

            Generated from `crds/`. All kinds are in `stowage.io/v1alpha1`, and `kubectl explain` shows the same text.
            """);
    for (String definition : definitions) {
      page.append(section(new YAMLMapper().readTree(definition).path("spec")));
    }
    return page.toString();
  }

  private static String section(JsonNode definition) {
    JsonNode schema = definition.at("/versions/0/schema/openAPIV3Schema");
    List<String> rows = new ArrayList<>();
    Set<String> rules = new TreeSet<>();
    for (String part : List.of("spec", "status")) {
      describe(part, schema.path("properties").path(part), rows, rules);
    }
    return """

        ## %s

        %s

        | Field | Type | Default | Description |
        |---|---|---|---|
        %s%s"""
        .formatted(
            definition.at("/names/kind").asText(),
            "%s Scope: %s. Short name: `%s`."
                .formatted(
                    schema.path("description").asText(),
                    definition.path("scope").asText(),
                    definition.at("/names/shortNames/0").asText())
                .strip(),
            String.join("", rows),
            rules.isEmpty() ? "" : "\nThe API server also checks:\n\n" + String.join("", rules));
  }

  private static void describe(String path, JsonNode schema, List<String> rows, Set<String> rules) {
    for (JsonNode rule : schema.path("x-kubernetes-validations")) {
      rules.add(
          "- `%s`: %s\n".formatted(path, rule.path("message").asText(rule.path("rule").asText())));
    }
    if (schema.has("items")) {
      describe(path + "[]", schema.get("items"), rows, rules);
    }
    for (var property : schema.path("properties").properties()) {
      String name = property.getKey();
      JsonNode field = property.getValue();
      boolean required =
          schema.path("required").valueStream().anyMatch(r -> r.asText().equals(name));
      rows.add(
          "| `%s.%s` | %s | %s | %s |\n"
              .formatted(
                  path,
                  name,
                  type(field),
                  field.has("default")
                      ? "`" + field.get("default") + "`"
                      : required ? "required" : "",
                  field.path("description").asText().replace("|", "\\|").replace("<", "&lt;")));
      if (!OPAQUE.contains(name)) {
        describe(path + "." + name, field, rows, rules);
      }
    }
  }

  private static String type(JsonNode field) {
    if (field.has("enum")) {
      return field
          .get("enum")
          .valueStream()
          .map(v -> "`" + v.asText() + "`")
          .collect(joining(", "));
    }
    if (field.has("items")) {
      return "list of " + type(field.get("items"));
    }
    if (field.path("additionalProperties").isObject()) {
      return "map of " + type(field.get("additionalProperties"));
    }
    return field.path("type").asText("integer or string");
  }
}
