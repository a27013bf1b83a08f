package io.stowage.model;

import java.util.List;

/**
 * A target and the steps that lead to it.
 *
 * @param lowerBound no plan under the same settings costs less
 * @param disruptive the steps do not keep make before break
 * @param steps in order of wave; they may create and delete temporary instances
 * @param withheldSaving what more a known target would save if disruption were allowed
 * @param warnings whole sentences about what the user may not expect
 */
public record Plan(
    Cost cost,
    Cost previousCost,
    Cost lowerBound,
    boolean disruptive,
    Configuration target,
    List<Step> steps,
    Demand demand,
    Cost withheldSaving,
    List<String> warnings) {

  public Plan {
    steps = List.copyOf(steps);
    warnings = List.copyOf(warnings);
  }

  public boolean optimal() {
    return cost.equals(lowerBound);
  }
}
