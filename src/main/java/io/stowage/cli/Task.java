package io.stowage.cli;

import io.stowage.model.Configuration;
import io.stowage.model.Problem;
import io.stowage.planner.Budget;
import io.stowage.planner.Outcome;
import io.stowage.planner.Planner;
import java.time.Duration;

/** What a command is asked to plan, and how long it may search. */
record Task(Input input, Problem problem, Configuration start, Duration limit) {

  /** Runs the planner, and shows a person how it is getting on. */
  Outcome solve(Terminal terminal) {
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
      return input.located(() -> Planner.plan(problem, start, budget));
    }
  }
}
