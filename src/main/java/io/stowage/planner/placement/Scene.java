package io.stowage.planner.placement;

import io.stowage.model.Configuration;
import io.stowage.model.Demand;
import io.stowage.model.Instance;
import io.stowage.model.Problem;
import java.util.List;
import java.util.function.Predicate;

/** What every search of one problem from one start has in common. */
record Scene(Universe universe, Supply supply, Configuration start) {

  static Scene of(Problem problem, Configuration start, List<Demand> demands, long cap) {
    Universe universe = new Universe(problem, start, demands, cap);
    return new Scene(universe, new Supply(universe, start), start);
  }

  Problem problem() {
    return universe.problem();
  }

  Running running(Predicate<Instance> mayStay) {
    return new Running(universe, start, mayStay);
  }

  /** A model of the counts with all its constraints. */
  CountModel counts(Running running, boolean byNode, Terms terms) {
    CountModel counts = new CountModel(universe, supply::fitsSomewhere, running.groups(byNode));
    Arities.add(counts, running, terms);
    return counts;
  }
}
