package io.stowage.benchmark;

import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code stowage operator} in a JVM of its own, with the heap that the chart's limit gives it. */
final class OperatorProcess implements AutoCloseable {
  private static final String WRITES =
      "apiserver_request_total\\{.*resource=\"(?!leases|endpoints\")[a-z]+\".*verb=\"(POST|PUT|PATCH|APPLY|DELETE)\".*";

  private static final String STATUS_WRITES =
      "apiserver_request_total\\{.*resource=\"microserviceapplications\".*subresource=\"status\".*";

  private final Process process;

  OperatorProcess(Path kubeconfig) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:MaxRAM=2g",
                "-XX:MaxRAMPercentage=50"));
    command.addAll(
        List.of(
            "-Djava.library.path=" + System.getProperty("java.library.path"),
            "-cp",
            System.getProperty("java.class.path"),
            "io.stowage.cli.Main",
            "operator"));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(kubeconfig.resolveSibling("operator.log").toFile());
    builder.environment().put("KUBECONFIG", kubeconfig.toString());
    process = builder.start();
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  long peakMebibytes() throws IOException {
    return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
        .filter(line -> line.startsWith("VmHWM"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("[^0-9]", "")) / 1024)
        .sum();
  }

  /** All that the API server has counted from anyone, but for its own upkeep and leases. */
  long writes(KubernetesClient client) {
    return requests(client, WRITES);
  }

  long statusWrites(KubernetesClient client) {
    return requests(client, STATUS_WRITES);
  }

  private static long requests(KubernetesClient client, String series) {
    return client
        .raw("/metrics")
        .lines()
        .filter(line -> line.matches(series))
        .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
