package io.stowage.cli;

import io.stowage.cli.explain.Explanation;
import io.stowage.cli.files.BadFileException;
import io.stowage.cluster.read.Spelling;
import io.stowage.model.Problem;
import io.stowage.planner.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code stowage explain}. */
@Command(
    name = "explain",
    description = "Says why each type has its count and its nodes, or why no plan exists.",
    footerHeading = "%nExamples:%n",
    footer = {"  stowage explain -f app/", "  stowage explain --cluster -n shop checkout"})
final class ExplainCommand implements Callable<Integer> {

  @SuppressWarnings("NullAway.Init")
  @CommandLine.ParentCommand
  private Main main;

  @Parameters(
      paramLabel = "TYPE",
      description = "Explain only these types, and price the pools that they do not use.")
  private List<String> types = new ArrayList<>();

  @Mixin private PlanOptions options = new PlanOptions();

  @Override
  public Integer call() {
    Terminal terminal = main.terminal();
    Task task = options.read(terminal);
    Problem problem = task.problem();
    for (String type : types) {
      if (!problem.types().containsKey(type)) {
        throw new BadFileException(
            problem.application(),
            "there is no type "
                + Spelling.quote(type)
                + "; "
                + Spelling.suggest(type, problem.types().keySet()));
      }
    }
    Printer printer = new Printer(terminal);
    Outcome outcome = task.solve(terminal);
    if (outcome instanceof Outcome.Infeasible infeasible) {
      List<String> lines = infeasible.cause().lines().toList();
      printer.heading("No plan exists for " + problem.application() + ": " + lines.get(0));
      lines.stream().skip(1).forEach(printer::line);
      task.input().obstacles(infeasible.cause()).forEach(line -> printer.line("  " + line));
      return Exit.NO;
    }
    if (!(outcome instanceof Outcome.Planned planned)) {
      return task.input().reportNoPlan(outcome, task.limit(), terminal);
    }
    planned.plan().warnings().forEach(terminal::warn);
    Explanation explanation = new Explanation(problem, task.start(), planned.plan(), printer);
    List<String> chosen = List.copyOf(types.isEmpty() ? problem.types().keySet() : types);
    List<String> obstacles = task.input().obstacles(String.join(" ", chosen));
    for (int i = 0; i < chosen.size(); i++) {
      String type = chosen.get(i);
      if (i > 0) {
        printer.line("");
      }
      explanation.print(
          problem.type(type),
          obstacles.stream().filter(sentence -> sentence.startsWith(type + " cannot ")).toList(),
          types.isEmpty() ? Optional.empty() : Optional.of(task.limit()));
    }
    return Exit.DONE;
  }
}
