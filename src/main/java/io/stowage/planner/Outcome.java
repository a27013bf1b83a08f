package io.stowage.planner;

import io.stowage.model.Plan;

/** The planner's answer. */
public sealed interface Outcome {
  /** A plan that the rules have judged. */
  record Planned(Plan plan) implements Outcome {}

  /** It is proven that no plan exists. The cause names the obstacle and what would lift it. */
  record Infeasible(String cause) implements Outcome {}

  /** The time ran out, or the search was cancelled, before any plan was found. */
  record TimedOut() implements Outcome {}
}
