package io.stowage.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.stowage.harness.RealClusterOnly;
import io.stowage.harness.Scenario;
import io.stowage.harness.TestCluster;
import io.stowage.operator.Settings;
import io.stowage.operator.StowageOperator;
import io.stowage.operator.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The README's commands that need a cluster. {@code hack/e2e/docs} runs the others. */
@Scenario
@RealClusterOnly
class ReadmeTest {
  @Test
  @Timeout(120)
  void itsCommandsBringTheShopUp(TestCluster cluster) throws IOException {
    cluster.addNode("n1", Map.of(Yaml.POOL_LABEL, "m5.large"), Map.of("cpu", "2", "memory", "8Gi"));
    List<String> commands =
        Files.readAllLines(Path.of("README.md")).stream()
            .filter(line -> line.startsWith("$ "))
            .map(line -> line.substring(2).replaceFirst(" +#.*", ""))
            .toList();
    StringBuilder output = new StringBuilder();

    for (String command : commands) {
      String arguments = command.substring(command.indexOf(' ') + 1);
      if (command.startsWith("kubectl ")) {
        cluster.kubectl(arguments.split(" ")).orFail();
      } else if (arguments.equals("operator &")) {
        KubernetesClient own =
            cluster.closeAfter(new KubernetesClientBuilder().withConfig(cluster.config()).build());
        cluster.closeAfter(StowageOperator.start(own, Settings.builder().build()));
      } else {
        output.append(
            Run.of("%s --kubeconfig %s -n %s", arguments, cluster.kubeconfig(), cluster.namespace())
                .result());
      }
    }

    assertThat(output).contains("Converged. 5 instances on 1 node").endsWith("No changes.\n");
  }
}
