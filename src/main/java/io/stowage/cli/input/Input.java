package io.stowage.cli.input;

import io.stowage.api.LoadSpec;
import io.stowage.api.MicroserviceApplication;
import io.stowage.api.MicroserviceType;
import io.stowage.api.NodePool;
import io.stowage.api.RequiredInterface;
import io.stowage.cli.files.BadInputException;
import io.stowage.cli.files.Manifests;
import io.stowage.cli.terminal.Exit;
import io.stowage.cli.terminal.Numbers;
import io.stowage.cli.terminal.Terminal;
import io.stowage.cluster.Declarations;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Running;
import io.stowage.cluster.read.Durations;
import io.stowage.cluster.read.ProblemReader;
import io.stowage.cluster.read.Selection;
import io.stowage.cluster.read.Snapshot;
import io.stowage.cluster.read.Validation;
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
import java.util.TreeMap;
import java.util.function.Supplier;

/** One application among the objects that a command was given. */
public record Input(
    MicroserviceApplication application, Snapshot snapshot, Manifests manifests, Instant now) {

  public Problem problem() {
    return located(() -> ProblemReader.read(application, snapshot, now));
  }

  /** Does some work, and adds the file and line to any fault that it finds in the input. */
  public <T> T located(Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      throw new BadInputException(
          e.faults().stream()
              .map(fault -> manifests.describe(fault, Snapshot.namespaceOf(application)))
              .toList());
    }
  }

  /** The same input with other rates on some interfaces. */
  public Input withRates(Map<String, BigDecimal> rates) {
    Map<String, LoadSpec> loads = new LinkedHashMap<>();
    application.getSpec().loads().forEach(load -> loads.put(load.name(), load));
    rates.forEach((name, rate) -> loads.put(name, new LoadSpec(name, rate, null)));
    MicroserviceApplication changed = new MicroserviceApplication();
    changed.setMetadata(application.getMetadata());
    changed.setSpec(application.getSpec().withLoads(List.copyOf(loads.values())));
    return new Input(changed, snapshot, manifests, now);
  }

  /** Without the cluster's types and pools that the operator would pass over. The files' stay. */
  Input amid(Running running) {
    if (!Validation.of(application).isEmpty()) {
      return this;
    }
    Snapshot counted =
        Declarations.of(
                application,
                snapshot.all(MicroserviceType.class),
                snapshot.all(NodePool.class),
                running)
            .snapshot(snapshot::all, List.of());
    return new Input(application, counted.with(manifests.objects()), manifests, now);
  }

  /** By type, its requirements on Services that Stowage does not manage. The model has none. */
  public Map<String, List<RequiredInterface>> externals() {
    Map<String, List<RequiredInterface>> externals = new TreeMap<>();
    for (MicroserviceType type :
        Selection.types(application, snapshot.all(MicroserviceType.class))) {
      externals.put(
          Meta.name(type),
          type.getSpec().requires().stream()
              .filter(required -> required.external() != null)
              .toList());
    }
    return externals;
  }

  public Duration timeLimit() {
    return Durations.parse(application.getSpec().solver().timeLimit());
  }

  /** What keeps the types that a text names off nodes, as sentences. */
  public List<String> obstacles(String text) {
    return ProblemReader.obstacles(application, snapshot, now, text);
  }

  /** Says why there is no plan, and gives the exit status for it. */
  public int reportNoPlan(Outcome outcome, Duration timeLimit, Terminal terminal) {
    if (outcome instanceof Outcome.Infeasible infeasible) {
      List<String> lines = new ArrayList<>(infeasible.cause().lines().toList());
      terminal.error("no plan exists: " + lines.remove(0));
      lines.addAll(obstacles(infeasible.cause()));
      lines.forEach(line -> terminal.err().println("  " + Terminal.printable(line)));
      return Exit.NO;
    }
    terminal.error(
        terminal.interruption().requested()
            ? "the search was interrupted before it had a plan"
            : "no plan was found in "
                + Numbers.duration(timeLimit)
                + ", though one may exist; raise --time-limit");
    return Exit.TIMED_OUT;
  }
}
