package io.stowage.cli;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.stowage.cli.files.BadFileException;
import io.stowage.cluster.Running;
import io.stowage.cluster.read.PlanWriter;
import io.stowage.model.Configuration;
import io.stowage.model.Plan;
import io.stowage.model.Problem;
import io.stowage.planner.Budget;
import io.stowage.planner.Outcome;
import io.stowage.planner.Planner;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code stowage plan}. */
@Command(
    name = "plan",
    description = "Finds the cheapest correct deployment and the steps that lead to it.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  stowage plan -f app/ -o json > now.json",
      "  stowage plan -f app/ --from now.json --load inbound=400",
      "  helm template shop ./chart | stowage plan -f - -f pools.yaml"
    })
final class PlanCommand implements Callable<Integer> {
  /** The forms in which a plan is printed. */
  enum Format {
    TEXT,
    JSON,
    YAML;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @SuppressWarnings("NullAway.Init")
  @CommandLine.ParentCommand
  private Main main;

  @Mixin private InputOptions inputs = new InputOptions();

  @Option(
      names = "--from",
      paramLabel = "PLAN",
      description = "Start from this plan's target. Default: nothing runs.")
  private @Nullable String from;

  @Option(
      names = "--cluster",
      description =
          "Start from what runs in the cluster, with the files laid over its objects. Writes nothing.")
  private boolean live;

  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Mixin private LoadOptions loads = new LoadOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Default: text.")
  private Format format = Format.TEXT;

  @Option(
      names = "--time-limit",
      paramLabel = "DURATION",
      description = "How long to search, such as 30s. Default: the application's own limit.")
  private @Nullable Duration timeLimit;

  @Override
  public Integer call() {
    Terminal terminal = main.terminal();
    if (timeLimit != null && timeLimit.isZero()) {
      throw new BadFileException("--time-limit", "0 leaves no time; use a duration such as 10s");
    }
    if (live && from != null) {
      throw new BadFileException(
          "--from", "cannot be used with --cluster, which starts from what runs");
    }
    if (!live && cluster.given()) {
      throw new BadFileException(
          "--cluster", "is missing; without it, --kubeconfig and --context do nothing");
    }
    Task task = WarmUp.during(() -> live ? fromCluster(terminal) : fromFiles(terminal));
    Input input = task.input();
    Problem problem = task.problem();
    Configuration start = task.start();
    Duration limit = timeLimit == null ? input.timeLimit() : timeLimit;
    Outcome outcome;
    try (ProgressLine progress = new ProgressLine(terminal, "searching for a first plan")) {
      Budget budget =
          new Budget(
              limit,
              () -> false,
              best ->
                  progress.show(
                      "best cost "
                          + Numbers.cost(best.cost())
                          + ", lower bound "
                          + Numbers.cost(best.lowerBound())));
      outcome = input.located(() -> Planner.plan(problem, start, budget));
    }
    if (!(outcome instanceof Outcome.Planned planned)) {
      return input.reportNoPlan(outcome, limit, terminal);
    }
    Plan plan = planned.plan();
    plan.warnings().forEach(terminal::warn);
    boolean approved = PlanWriter.needsNoApproval(input.application().getSpec(), plan);
    switch (format) {
      case TEXT -> new PlanText(problem, start, plan, terminal).print(approved);
      case JSON ->
          PlanDocument.of(input.application(), PlanWriter.spec(problem, plan, approved))
              .printJson(terminal.out());
      case YAML ->
          PlanDocument.of(input.application(), PlanWriter.spec(problem, plan, approved))
              .printYaml(terminal.out());
    }
    return Exit.DONE;
  }

  private Task fromFiles(Terminal terminal) {
    Input input = loads.applyTo(inputs.read(terminal));
    Problem problem = input.problem();
    return new Task(input, problem, input.start(from, problem, terminal));
  }

  private Task fromCluster(Terminal terminal) {
    try (KubernetesClient client = cluster.connect()) {
      LiveCluster objects = new LiveCluster(client);
      Input input = loads.applyTo(inputs.read(terminal, objects));
      Running running = objects.running(input);
      Problem problem = running.reserveNames(input.problem());
      return new Task(input, problem, running.start(problem, Set.of()));
    }
  }

  private record Task(Input input, Problem problem, Configuration start) {}
}
