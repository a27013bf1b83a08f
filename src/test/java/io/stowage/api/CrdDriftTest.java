package io.stowage.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.HasMetadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** After a change to the API, run this with {@code -Dstowage.regenerate=true}. */
class CrdDriftTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        MicroserviceType.class,
        NodePool.class,
        MicroserviceApplication.class,
        DeploymentPlan.class
      })
  void theCommittedCrdIsTheGeneratedOne(Class<? extends HasMetadata> kind, @TempDir Path scratch)
      throws IOException {
    Path file = Path.of("crds", HasMetadata.getFullResourceName(kind) + ".yaml");
    String generated = CrdGenerator.yaml(kind, scratch);
    if (Boolean.getBoolean("stowage.regenerate")) {
      Files.writeString(file, generated);
    }

    assertThat(file)
        .as("run mvn test -Dtest=CrdDriftTest -Dstowage.regenerate=true")
        .hasContent(generated);
  }
}
