package io.stowage.benchmark;

import io.stowage.model.Cost;
import io.stowage.model.Plan;
import java.util.Locale;
import java.util.Optional;

/** What a solver came back with. A method that proves nothing has no bound. */
record Answer(Cost cost, Optional<Cost> bound) {
  static Answer of(Plan plan) {
    return new Answer(plan.cost(), Optional.of(plan.lowerBound()));
  }

  String describe() {
    return bound
        .map(
            b ->
                String.format(
                    Locale.ROOT,
                    "%s | %s | %.2f%%",
                    cost,
                    b,
                    100.0 * cost.minus(b).micros() / cost.micros()))
        .orElse(cost + " | none | none");
  }
}
