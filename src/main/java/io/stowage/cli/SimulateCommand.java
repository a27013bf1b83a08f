package io.stowage.cli;

import io.stowage.cli.files.BadInputException;
import io.stowage.cli.files.TextFile;
import io.stowage.cli.input.Input;
import io.stowage.cli.input.InputOptions;
import io.stowage.cli.input.LoadOptions;
import io.stowage.cli.simulation.Chart;
import io.stowage.cli.simulation.Delays;
import io.stowage.cli.simulation.NoPlanException;
import io.stowage.cli.simulation.Result;
import io.stowage.cli.simulation.Simulation;
import io.stowage.cli.simulation.Subject;
import io.stowage.cli.simulation.Trace;
import io.stowage.cli.simulation.TraceFile;
import io.stowage.cli.terminal.Exit;
import io.stowage.cli.terminal.Numbers;
import io.stowage.cli.terminal.ProgressLine;
import io.stowage.cli.terminal.Table;
import io.stowage.cli.terminal.Terminal;
import io.stowage.cluster.read.Durations;
import io.stowage.cluster.read.Interfaces;
import io.stowage.cluster.read.Spelling;
import io.stowage.model.Problem;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code stowage simulate}. */
@Command(
    name = "simulate",
    description =
        "Replays a load trace through Stowage, and through per-service autoscaling beside it.")
final class SimulateCommand extends Subcommand {
  @Mixin private InputOptions inputs = new InputOptions();

  @Option(
      names = "--trace",
      required = true,
      paramLabel = "FILE",
      description = "A CSV file with a column of times and a column of requests a second.")
  private String tracePath = "";

  @Option(
      names = "--column",
      paramLabel = "HEADING",
      description = "The column of rates, if the trace has several.")
  private @Nullable String column;

  @Option(
      names = "--scale",
      paramLabel = "FACTOR",
      description = "Multiplies every rate. Default: 1.")
  private BigDecimal scale = BigDecimal.ONE;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "Where the trace enters. Default: the application's only load.")
  private @Nullable String entry;

  @Option(
      names = "--instance-delay",
      paramLabel = "DURATION",
      description = "From an instance's start until it serves. Default: 30s.")
  private Duration instanceDelay = Duration.ofSeconds(30);

  @Option(
      names = "--node-delay",
      paramLabel = "DURATION",
      description = "From asking for a node until it is there. Default: 60s.")
  private Duration nodeDelay = Duration.ofSeconds(60);

  @Option(
      names = "--chart",
      paramLabel = "FILE",
      description = "Draws load, capacity and cost into this SVG file.")
  private @Nullable Path chart;

  @Override
  int run(Terminal terminal) {
    if (scale.doubleValue() < 1e-9 || scale.doubleValue() > 1e9) {
      throw new BadInputException(
          "--scale", scale + " is out of range; use a factor above 0 and up to 1e9");
    }
    if (chart != null && !Files.isDirectory(chart.toAbsolutePath().resolveSibling("."))) {
      throw new BadInputException("--chart", "the folder of " + chart + " does not exist");
    }
    Input given = inputs.read(terminal);
    String iface = entry(given.problem());
    Trace trace =
        TraceFile.read(TextFile.read(tracePath, terminal.in()), column, terminal::warn)
            .times(scale);
    Input input = given.withRates(Map.of(iface, trace.at(0)));
    Subject subject =
        new Subject(
            input.problem(),
            iface,
            Durations.parse(input.application().getSpec().scaling().scaleDownDelay()),
            input.timeLimit());
    Simulation simulation;
    try (ProgressLine progress = new ProgressLine(terminal, "planning the start")) {
      Consumer<Duration> reached =
          time ->
              progress.show(
                  "simulated "
                      + Numbers.duration(time)
                      + " of "
                      + Numbers.duration(trace.length()));
      simulation =
          input.located(
              () -> Simulation.run(subject, trace, new Delays(instanceDelay, nodeDelay), reached));
    } catch (NoPlanException e) {
      terminal.err().println("The simulation stopped " + e.getMessage() + ".");
      return input.reportNoPlan(e.outcome(), input.timeLimit(), terminal);
    }
    print(subject, simulation, terminal.out());
    if (chart != null) {
      try {
        Files.writeString(chart, Chart.svg(simulation));
      } catch (IOException e) {
        throw new BadInputException(chart.toString(), "cannot be written: " + e.getMessage());
      }
    }
    return Exit.DONE;
  }

  private String entry(Problem problem) {
    Set<String> loaded = problem.load().rates().keySet();
    Set<String> provided = Interfaces.providedIn(problem);
    if (entry == null && loaded.size() != 1) {
      throw new BadInputException(
          "--interface",
          "say where the trace enters; choose from "
              + Spelling.list(loaded.isEmpty() ? provided : loaded));
    }
    if (entry != null) {
      LoadOptions.checkProvided("--interface", entry, provided);
    }
    return entry == null ? loaded.iterator().next() : entry;
  }

  private void print(Subject subject, Simulation simulation, PrintWriter out) {
    Trace trace = simulation.trace();
    out.println(
        "Simulation of %s: %s of load on %s, up to %s requests a second."
            .formatted(
                subject.problem().application(),
                Numbers.duration(trace.length()),
                subject.entry(),
                Numbers.decimal(trace.peak())));
    out.println(
        "An instance takes %s to start and a node %s; the headroom is %s%%."
            .formatted(
                Numbers.duration(instanceDelay),
                Numbers.duration(nodeDelay),
                Numbers.decimal(subject.problem().load().headroomPercent())));
    out.println();
    Table table = new Table();
    table.add("", "STOWAGE", "PER-SERVICE");
    BiConsumer<String, Function<Result, String>> row =
        (name, cell) ->
            table.add(name, cell.apply(simulation.stowage()), cell.apply(simulation.perService()));
    row.accept(
        "Cost", result -> Numbers.decimal(new BigDecimal(result.cost(), new MathContext(6))));
    row.accept("Requests over capacity", SimulateCommand::over);
    row.accept("Time over capacity", result -> Numbers.duration(result.timeOver()));
    row.accept("Longest time to catch up", result -> Numbers.duration(result.catchUp()));
    row.accept("Instances restarted", result -> Integer.toString(result.restarted()));
    table.lines().forEach(out::println);
  }

  private static String over(Result result) {
    double percent = result.requests() == 0 ? 0 : 100 * result.requestsOver() / result.requests();
    return String.format(Locale.ROOT, "%,.0f (%.3f%%)", result.requestsOver(), percent);
  }
}
