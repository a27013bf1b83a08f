package io.stowage.cli;

import io.stowage.cli.files.ServersFile;
import io.stowage.operator.load.LiveLoads;
import java.time.Clock;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that gives the operator its Prometheus servers. */
final class PrometheusOptions {
  @Option(
      names = "--prometheus-servers",
      paramLabel = "FILE",
      description = "The Prometheus servers that loads may name, as YAML. Default: none.")
  private @Nullable String file;

  LiveLoads loads(Terminal terminal) {
    return new LiveLoads(
        file == null ? Map.of() : ServersFile.read(file, terminal.in()), Clock.systemUTC());
  }
}
