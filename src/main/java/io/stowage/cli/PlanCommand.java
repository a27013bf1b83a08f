package io.stowage.cli;

import io.stowage.cli.picture.Dot;
import io.stowage.cli.picture.PlanPicture;
import io.stowage.cluster.read.PlanWriter;
import io.stowage.model.Configuration;
import io.stowage.model.Plan;
import io.stowage.model.Problem;
import io.stowage.planner.Outcome;
import java.util.Locale;
import java.util.concurrent.Callable;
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
    YAML,
    DOT,
    SVG;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @SuppressWarnings("NullAway.Init")
  @CommandLine.ParentCommand
  private Main main;

  @Mixin private PlanOptions options = new PlanOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Default: text.")
  private Format format = Format.TEXT;

  @Override
  public Integer call() {
    Terminal terminal = main.terminal();
    Task task = options.read(terminal);
    Input input = task.input();
    Problem problem = task.problem();
    Configuration start = task.start();
    Outcome outcome = task.solve(terminal);
    if (!(outcome instanceof Outcome.Planned planned)) {
      return input.reportNoPlan(outcome, task.limit(), terminal);
    }
    Plan plan = planned.plan();
    PlanWriter.warnings(problem, plan).forEach(terminal::warn);
    boolean approved = PlanWriter.needsNoApproval(input.application().getSpec(), plan);
    switch (format) {
      case TEXT -> new PlanText(problem, start, plan, terminal).print(approved);
      case JSON ->
          PlanDocument.of(input.application(), PlanWriter.spec(problem, plan, approved))
              .printJson(terminal.out());
      case YAML ->
          PlanDocument.of(input.application(), PlanWriter.spec(problem, plan, approved))
              .printYaml(terminal.out());
      case DOT -> terminal.out().print(Dot.of(problem.application(), start, plan));
      case SVG -> terminal.out().print(PlanPicture.of(problem.application(), start, plan));
    }
    return Exit.DONE;
  }
}
