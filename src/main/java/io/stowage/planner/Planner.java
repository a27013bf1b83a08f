package io.stowage.planner;

import io.stowage.model.Configuration;
import io.stowage.model.Problem;
import io.stowage.model.WellFormed;

/** Finds the cheapest correct configuration and a safe way there. Safe to call concurrently. */
public final class Planner {
  private Planner() {}

  /**
   * Plans from a start, which may itself break the rules.
   *
   * @throws InvalidInputException if the problem is ill-formed or past a limit
   */
  public static Outcome plan(Problem problem, Configuration start, Budget budget) {
    WellFormed.check(problem);
    throw new UnsupportedOperationException("no search yet");
  }
}
