package io.stowage.cli;

import io.stowage.api.LoadSpec;
import io.stowage.api.MicroserviceApplication;
import io.stowage.cli.files.BadFileException;
import io.stowage.cli.files.Manifests;
import io.stowage.cli.files.PlanFile;
import io.stowage.cluster.read.Durations;
import io.stowage.cluster.read.ProblemReader;
import io.stowage.cluster.read.Snapshot;
import io.stowage.model.Configuration;
import io.stowage.model.InvalidInputException;
import io.stowage.model.Problem;
import io.stowage.planner.Outcome;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One application among the objects that a command was given. */
record Input(
    MicroserviceApplication application, Snapshot snapshot, Manifests manifests, Instant now) {

  Problem problem() {
    return located(() -> ProblemReader.read(application, snapshot, now));
  }

  /** Does some work, and adds the file and line to any fault that it finds in the input. */
  <T> T located(Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      throw new BadFileException(
          e.faults().stream()
              .map(fault -> manifests.describe(fault, Snapshot.namespaceOf(application)))
              .toList());
    }
  }

  /** The configuration in a plan file, or nothing running if there is no such file. */
  Configuration start(@Nullable String planFile, Problem problem, Terminal terminal) {
    return planFile == null
        ? Configuration.EMPTY
        : PlanFile.read(planFile, terminal.in()).start(problem, snapshot, terminal::warn);
  }

  /** The same input with other rates on some interfaces. */
  Input withRates(Map<String, BigDecimal> rates) {
    Map<String, LoadSpec> loads = new LinkedHashMap<>();
    application.getSpec().loads().forEach(load -> loads.put(load.name(), load));
    rates.forEach((name, rate) -> loads.put(name, new LoadSpec(name, rate, null)));
    MicroserviceApplication changed = new MicroserviceApplication();
    changed.setMetadata(application.getMetadata());
    changed.setSpec(application.getSpec().withLoads(List.copyOf(loads.values())));
    return new Input(changed, snapshot, manifests, now);
  }

  Duration timeLimit() {
    return Durations.parse(application.getSpec().solver().timeLimit());
  }

  /** What keeps the types that a text names off nodes, as sentences. */
  List<String> obstacles(String text) {
    return ProblemReader.obstacles(application, snapshot, now, text);
  }

  /** Says why there is no plan, and gives the exit status for it. */
  int reportNoPlan(Outcome outcome, Duration timeLimit, Terminal terminal) {
    if (outcome instanceof Outcome.Infeasible infeasible) {
      List<String> lines = new ArrayList<>(infeasible.cause().lines().toList());
      terminal.error("no plan exists: " + lines.remove(0));
      lines.addAll(obstacles(infeasible.cause()));
      lines.forEach(line -> terminal.err().println("  " + Terminal.printable(line)));
      return Exit.NO;
    }
    terminal.error(
        "no plan was found in "
            + Numbers.duration(timeLimit)
            + ", though one may exist; raise --time-limit");
    return Exit.TIMED_OUT;
  }
}
