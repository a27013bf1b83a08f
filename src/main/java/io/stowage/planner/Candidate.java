package io.stowage.planner;

import io.stowage.model.Configuration;
import io.stowage.model.Cost;
import io.stowage.model.Problem;
import io.stowage.planner.ordering.Ordering;
import io.stowage.planner.ordering.Route;
import io.stowage.planner.placement.Concession;
import io.stowage.planner.placement.Layout;
import io.stowage.planner.placement.Terms;
import io.stowage.planner.support.Names;
import io.stowage.planner.wiring.Wiring;
import java.util.Arrays;
import java.util.Optional;

/** A layout that has been wired and ordered, and so could be the plan. */
record Candidate(Layout layout, Route route) {

  static Optional<Candidate> of(Problem problem, Configuration start, Layout layout) {
    return Wiring.wire(start, layout.configuration(Names.forInstances(problem, start)))
        .flatMap(target -> Ordering.order(problem, start, target))
        .map(route -> new Candidate(layout, route));
  }

  Cost cost() {
    return layout.cost();
  }

  /** Whether it is as good as its layout promised: nothing staged, nothing disrupted unforeseen. */
  boolean asPromised(Terms terms) {
    return Arrays.compare(rank(terms), layout.rank(terms)) <= 0;
  }

  /** Whether it disrupts more than conflicts alone would have it. */
  boolean disruptsUnforeseen() {
    return disruption() > layout.conceded(Concession.DISRUPTION);
  }

  long disruption() {
    return route.disruptive()
        ? Math.max(1, layout.conceded(Concession.DISRUPTION) + route.evictions())
        : 0;
  }

  /** What counts for more than cost. Less is better, in order. */
  long[] concessions(Terms terms) {
    return Arrays.copyOf(rank(terms), terms.ahead().size());
  }

  /** All that counts. Less is better, in order. */
  long[] rank(Terms terms) {
    return layout.rank(terms, disruption(), route.created());
  }
}
