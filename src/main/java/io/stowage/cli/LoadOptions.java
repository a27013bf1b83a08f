package io.stowage.cli;

import io.stowage.cli.files.BadFileException;
import io.stowage.cluster.read.Spelling;
import io.stowage.model.Problem;
import io.stowage.model.Provision;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** The option that asks what another load would need. */
final class LoadOptions {
  @Option(
      names = "--load",
      paramLabel = "INTERFACE=RATE",
      description =
          "Requests a second on an interface, in place of the declared rate. Repeat it for more.")
  private List<String> loads = new ArrayList<>();

  /** The input with these loads in its application, as though they had been declared there. */
  Input applyTo(Input input) {
    if (loads.isEmpty()) {
      return input;
    }
    Set<String> provided = provided(input.problem());
    Map<String, BigDecimal> rates = new LinkedHashMap<>();
    for (String load : loads) {
      String[] parts = load.split("=", 2);
      if (parts.length < 2 || !parts[1].matches("\\d{1,15}(\\.\\d{1,15})?([eE]\\+?\\d)?")) {
        throw new BadFileException(
            "--load " + load,
            "write INTERFACE=RATE with a rate of 0 or more, as in inbound=400 or inbound=2.5");
      }
      if (!provided.contains(parts[0])) {
        throw new BadFileException(
            "--load " + load,
            "no type provides "
                + Spelling.quote(parts[0])
                + "; "
                + Spelling.suggest(parts[0], provided));
      }
      if (rates.put(parts[0], new BigDecimal(parts[1])) != null) {
        throw new BadFileException("--load " + load, "the interface is given twice; keep one");
      }
    }
    return input.withRates(rates);
  }

  /** The interfaces at which load can enter. */
  static Set<String> provided(Problem problem) {
    return problem.types().values().stream()
        .flatMap(type -> type.contract().provides().stream())
        .map(Provision::iface)
        .collect(Collectors.toSet());
  }
}
