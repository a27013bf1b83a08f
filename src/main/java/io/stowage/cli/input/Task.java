package io.stowage.cli.input;

import io.stowage.cli.terminal.Numbers;
import io.stowage.cli.terminal.ProgressLine;
import io.stowage.cli.terminal.Terminal;
import io.stowage.cluster.read.PlanWriter;
import io.stowage.model.Configuration;
import io.stowage.model.Problem;
import io.stowage.planner.Budget;
import io.stowage.planner.Outcome;
import io.stowage.planner.Planner;
import java.time.Duration;
import java.util.function.Consumer;

/** What a command is asked to plan, and how long it may search. */
public record Task(Input input, Problem problem, Configuration start, Duration limit) {

  /** Runs the planner, and shows a person how it is getting on. */
  public Outcome solve(Terminal terminal) {
    Outcome outcome;
    try (ProgressLine progress = new ProgressLine(terminal, "searching for a first plan")) {
      Budget budget =
          budget(
              terminal,
              best ->
                  progress.show(
                      "best cost "
                          + Numbers.cost(best.cost())
                          + ", lower bound "
                          + Numbers.cost(best.lowerBound())));
      outcome = input.located(() -> Planner.plan(problem, start, budget));
    }
    if (outcome instanceof Outcome.Planned planned) {
      PlanWriter.warnings(problem, planned.plan()).forEach(terminal::warn);
      if (terminal.interruption().requested()) {
        terminal.warn("the search was interrupted; this is the best plan that it had found");
      }
    }
    return outcome;
  }

  /** The time limit, which Ctrl-C cuts short. */
  public Budget budget(Terminal terminal, Consumer<Budget.Progress> progress) {
    return new Budget(limit, terminal.interruption()::requested, progress);
  }
}
