package io.stowage.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** {@code stowage operator} in a JVM of its own. It logs beside its kubeconfig file. */
public final class OperatorProcess implements AutoCloseable {
  private static final Path JDK = Path.of(System.getProperty("java.home"), "bin");

  private final Path log;
  private final Process process;

  public OperatorProcess(Path kubeconfig, List<String> javaOptions, String... options) {
    List<String> command =
        new ArrayList<>(List.of(JDK.resolve("java").toString(), "-XX:+UseSerialGC"));
    command.addAll(javaOptions);
    command.addAll(
        List.of(
            "-Djava.library.path=" + System.getProperty("java.library.path"),
            "-cp",
            System.getProperty("java.class.path"),
            "io.stowage.cli.Main",
            "operator",
            "--kubeconfig=" + kubeconfig));
    command.addAll(List.of(options));
    log = kubeconfig.resolveSibling("operator.log");
    try {
      process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(Redirect.appendTo(log.toFile()))
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Fails if it has ended. */
  public void checkAlive() {
    assertThat(process.isAlive()).as("the operator runs; see %s", log).isTrue();
  }

  public double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  public long peakMebibytes() throws IOException {
    return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
        .filter(line -> line.startsWith("VmHWM"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("[^0-9]", "")) / 1024)
        .sum();
  }

  /** The bytes that its heap holds after a full collection. */
  public long liveHeap() {
    List<String> lines =
        Programs.run(
                Map.of(),
                JDK.resolve("jcmd").toString(),
                Long.toString(process.pid()),
                "GC.class_histogram")
            .orFail()
            .lines()
            .toList();
    return Long.parseLong(
        lines.get(lines.size() - 1).replaceFirst("Total\\s+\\d+\\s+", "").strip());
  }

  /** Gives it no chance to tidy up. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
