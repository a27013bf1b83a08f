package io.stowage.planner;

import io.stowage.model.Configuration;
import io.stowage.model.Cost;
import io.stowage.model.Node;
import io.stowage.model.Problem;
import io.stowage.planner.placement.Layout;
import io.stowage.planner.placement.Placed;
import io.stowage.planner.placement.Placer;
import io.stowage.planner.placement.Terms;
import io.stowage.planner.support.Deadline;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Finds the best target that can be reached. Phase 1 does not know the order of the steps, so a
 * layout that turns out to need staging or disruption is weighed against others.
 */
final class Search {
  private static final int OTHER_LAYOUTS = 12;
  private static final int ROUNDS_FOR_LEAST_CHANGE = 2;
  private static final BigDecimal SAVING_WHEN_CUT_SHORT = BigDecimal.ONE;

  private final Problem problem;
  private final Configuration start;
  private final Placer placer;

  /**
   * The result on one set of terms.
   *
   * @param first what phase 1 found before any layout was ruled out; its bound holds for all
   */
  record Found(Optional<Candidate> best, Placed first) {}

  Search(Problem problem, Configuration start, Placer placer) {
    this.problem = problem;
    this.start = start;
    this.placer = placer;
  }

  /** Closed nodes are emptied unless that takes disruption that leaving them would not. */
  Found run(Deadline deadline) {
    Terms terms = Terms.of(problem.policy());
    boolean closed = start.nodes().values().stream().anyMatch(Node::closed);
    Found found = withWorthwhileMoves(terms, deadline.share(closed ? 0.7 : 1));
    if (closed
        && !found.first().infeasible()
        && found.best().map(c -> !terms.allowDisruption() && c.disruptsUnforeseen()).orElse(true)) {
      Found staying = withWorthwhileMoves(terms.withoutEvacuation(), deadline);
      long before = found.best().map(Candidate::disruption).orElse(Long.MAX_VALUE);
      return staying.best().filter(c -> c.disruption() < before).isPresent() ? staying : found;
    }
    return found;
  }

  private Found withWorthwhileMoves(Terms terms, Deadline deadline) {
    if (!terms.moves() || !placer.canKeep()) {
      return reachable(terms, deadline);
    }
    Found still = reachable(terms.withoutMoves(), deadline.share(0.4));
    if (still.first().infeasible()) {
      return still;
    }
    if (still.best().filter(best -> nothingToGain(best, terms)).isPresent()) {
      return new Found(still.best(), new Placed(still.first().layout(), Cost.ZERO, false));
    }
    Found moved = reachable(terms, deadline);
    if (still.best().isEmpty()) {
      return moved;
    }
    Candidate without = still.best().get();
    boolean take =
        moved
            .best()
            .filter(with -> better(with, without, terms, moved.first().closed()))
            .isPresent();
    return take ? moved : new Found(still.best(), moved.first());
  }

  /** Whether a plan without moves is already so near the bound that none could pay. */
  private boolean nothingToGain(Candidate still, Terms terms) {
    Cost bound = placer.boundOnAnyTerms(still.layout());
    if (placer.exact()) {
      // At an equal cost a move can only spare creations, by freeing capacity or another provider.
      boolean fewest =
          still.route().created() == 0
              || (still.asPromised(terms.withoutMoves()) && !placer.hasChoiceOfProviders());
      return still.cost().equals(bound)
          && fewest
          && Arrays.stream(still.concessions(terms)).sum() == 0;
    }
    return !still.disruptsUnforeseen() && !pays(still.cost(), bound, false);
  }

  /** No plan costs less under the application's settings. */
  Cost lowerBound(Found found) {
    Candidate best = found.best().orElseThrow();
    Cost bound =
        Collections.max(List.of(found.first().lowerBound(), placer.boundOnAnyTerms(best.layout())));
    return Collections.min(List.of(bound, best.cost()));
  }

  private boolean better(Candidate with, Candidate without, Terms terms, boolean proven) {
    int needed = Arrays.compare(with.concessions(terms), without.concessions(terms));
    if (needed != 0) {
      return needed < 0;
    }
    return pays(without.cost(), with.cost(), proven)
        && Arrays.compare(with.rank(terms), without.rank(terms)) < 0;
  }

  /** Whether a saving is enough to move instances for. */
  private boolean pays(Cost before, Cost after, boolean proven) {
    BigDecimal percent =
        problem.policy().minSavingsPercent().max(proven ? BigDecimal.ZERO : SAVING_WHEN_CUT_SHORT);
    BigDecimal least = before.amount().multiply(percent).movePointLeft(2);
    return before.minus(after).amount().compareTo(least) >= 0;
  }

  private Found reachable(Terms terms, Deadline deadline) {
    Placed first = placer.place(terms, deadline.share(start.instances().isEmpty() ? 1 : 0.7));
    if (first.layout().isEmpty()) {
      return new Found(Optional.empty(), first);
    }
    Layout latest = first.layout().get();
    Optional<Candidate> best = Candidate.of(problem, start, latest);
    if (best.filter(c -> c.asPromised(terms)).isPresent()) {
      return new Found(best, first);
    }
    for (Terms.Reuse reuse :
        placer.exact()
            ? List.of(Terms.Reuse.SPARINGLY, Terms.Reuse.FREE)
            : List.of(Terms.Reuse.FREE)) {
      if (mayBeat(latest, best, terms, 0)
          && (!deadline.passed() || best.filter(c -> !c.disruptsUnforeseen()).isEmpty())) {
        best =
            better(best, placer.place(terms.reusing(reuse), deadline.share(0.5)).layout(), terms);
      }
    }
    Terms narrower = terms;
    for (int round = 0;
        round < OTHER_LAYOUTS
            && !latest.decisions().isEmpty()
            && mayBeat(latest, best, terms, round);
        round++) {
      narrower = narrower.excluding(latest);
      Optional<Layout> next = placer.place(narrower, deadline.share(0.5)).layout();
      if (next.isEmpty()) {
        break;
      }
      latest = next.get();
      best = better(best, next, terms);
    }
    if (best.isEmpty()) {
      best =
          better(best, placer.place(terms.reusing(Terms.Reuse.NOTHING), deadline).layout(), terms);
    }
    return new Found(best, first);
  }

  /** Whether to look past a layout. Fewer temporary copies are worth only a short search. */
  private static boolean mayBeat(Layout layout, Optional<Candidate> best, Terms terms, int round) {
    int compared = terms.ahead().size() + (round < ROUNDS_FOR_LEAST_CHANGE ? 3 : 1);
    return best.filter(
            known ->
                Arrays.compare(layout.rank(terms), 0, compared, known.rank(terms), 0, compared)
                    >= 0)
        .isEmpty();
  }

  private Optional<Candidate> better(
      Optional<Candidate> best, Optional<Layout> layout, Terms terms) {
    return layout
        .flatMap(other -> Candidate.of(problem, start, other))
        .filter(
            other ->
                best.isEmpty() || Arrays.compare(other.rank(terms), best.get().rank(terms)) < 0)
        .or(() -> best);
  }

  /** What more could be saved by disrupting, as far as is known in the time left. */
  Cost withheldSaving(Found found, Deadline deadline) {
    Candidate best = found.best().orElseThrow();
    Terms terms = Terms.of(problem.policy());
    Optional<Layout> cheapest = found.first().layout();
    if (terms.allowDisruption() || !placer.exact()) {
      return Cost.ZERO;
    }
    if (conflictsRestrict()) {
      cheapest = placer.place(terms.withDisruption(), deadline).layout();
    }
    return cheapest
        .map(Layout::cost)
        .filter(
            cost ->
                cost.compareTo(best.cost()) < 0 && pays(best.cost(), cost, found.first().closed()))
        .map(best.cost()::minus)
        .orElse(Cost.ZERO);
  }

  private boolean conflictsRestrict() {
    return start.instances().values().stream()
        .map(instance -> instance.type().contract())
        .distinct()
        .anyMatch(
            old -> problem.types().values().stream().anyMatch(t -> old.excludes(t.contract())));
  }
}
