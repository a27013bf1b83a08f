package io.stowage.planner.clash;

import io.stowage.model.InvalidInputException;
import io.stowage.model.Limits;
import io.stowage.model.Pool;
import io.stowage.model.Problem;
import io.stowage.planner.demand.Demands;
import io.stowage.planner.placement.Placer;
import io.stowage.planner.support.Deadline;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds declarations that cannot all hold, and of which none can be left out (QuickXplain). */
public final class Clash {
  private static final int MOST_ALIKE = 4;
  private static final int MOST_FIGURES = 4;

  private final Problem problem;
  private final Deadline deadline;

  private Clash(Problem problem, Deadline deadline) {
    this.problem = problem;
    this.deadline = deadline;
  }

  /**
   * The cause of a problem that is proven infeasible, a line for each declaration with its remedy.
   * If the time runs out the lines still clash, but some may not be needed.
   */
  public static String describe(Problem problem, Deadline deadline) {
    if (Declaration.shapes(problem).findAny().isEmpty()) {
      return Wording.noNodes(problem);
    }
    Clash clash = new Clash(problem, deadline);
    // Whole kinds go first: that is quick, and a large clash is cut to the kinds that matter.
    List<Declaration> kinds =
        flat(clash.needed(List.of(), alike(Declaration.allOf(problem)), false));
    List<Declaration> found =
        flat(clash.needed(List.of(), kinds.stream().map(List::of).toList(), false));
    boolean minimal = !deadline.passed();
    Problem reduced = Loosened.to(problem, found);
    StringBuilder text =
        new StringBuilder(
            found.size() == 1 ? "this cannot hold:" : "these cannot all hold, so one must change:");
    int figures = 0;
    for (List<Declaration> group : alike(found)) {
      if (group.size() > MOST_ALIKE) {
        text.append("\n  - ").append(Wording.ofMany(problem, group));
        continue;
      }
      for (Declaration declaration : group) {
        OptionalInt figure =
            minimal && figures < MOST_FIGURES
                ? clash.figure(reduced, declaration)
                : OptionalInt.empty();
        figures += figure.isPresent() ? 1 : 0;
        text.append("\n  - ").append(Wording.of(problem, declaration, figure));
      }
    }
    return text.toString();
  }

  /** By kind, and requests by resource. */
  private static List<List<Declaration>> alike(List<Declaration> declarations) {
    Function<Declaration, String> likeness =
        d -> d.kind() + (d.kind() == Declaration.Kind.REQUEST ? d.detail() : "");
    return List.copyOf(
        declarations.stream()
            .collect(Collectors.groupingBy(likeness, LinkedHashMap::new, Collectors.toList()))
            .values());
  }

  private static List<Declaration> flat(List<List<Declaration>> groups) {
    return groups.stream().flatMap(List::stream).toList();
  }

  private List<List<Declaration>> needed(
      List<List<Declaration>> given, List<List<Declaration>> candidates, boolean givenGrew) {
    if (deadline.passed()) {
      return candidates;
    }
    if (givenGrew && clashes(Loosened.to(problem, flat(given)))) {
      return List.of();
    }
    if (candidates.size() <= 1) {
      return candidates;
    }
    List<List<Declaration>> first = candidates.subList(0, candidates.size() / 2);
    List<List<Declaration>> second =
        needed(join(given, first), candidates.subList(first.size(), candidates.size()), true);
    return join(needed(join(given, second), first, !second.isEmpty()), second);
  }

  private static <T> List<T> join(List<T> one, List<T> other) {
    return Stream.concat(one.stream(), other.stream()).toList();
  }

  private boolean clashes(Problem loosened) {
    try {
      return Placer.provesInfeasible(loosened, Demands.of(loosened), deadline.share(0.3));
    } catch (InvalidInputException pastLimit) {
      return false;
    }
  }

  /** The nearest value of a target or a maxNodes at which this clash is gone. */
  private OptionalInt figure(Problem reduced, Declaration declaration) {
    String subject = declaration.subject();
    if (declaration.kind() == Declaration.Kind.TARGET && reduced.target(subject) > 1) {
      return nearest(
          reduced.target(subject),
          0,
          count -> reduced.withTargets(replace(reduced.targets(), subject, count)));
    }
    Pool pool = reduced.pools().get(subject);
    if (declaration.kind() == Declaration.Kind.MAX_NODES
        && pool != null
        && !pool.offers().isEmpty()) {
      IntFunction<Problem> with =
          most ->
              reduced.withNodes(
                  replace(
                      reduced.pools(),
                      subject,
                      new Pool(subject, pool.cost(), most, pool.offers())),
                  reduced.nodes());
      return nearest(pool.maxNodes(), Limits.INSTANCES, with);
    }
    return OptionalInt.empty();
  }

  private OptionalInt nearest(int clashing, int holding, IntFunction<Problem> with) {
    int bad = clashing;
    int good = holding;
    while (Math.abs(good - bad) > 1 && !deadline.passed()) {
      int middle = (good + bad) / 2;
      if (clashes(with.apply(middle))) {
        bad = middle;
      } else {
        good = middle;
      }
    }
    return deadline.passed() || good == 0 ? OptionalInt.empty() : OptionalInt.of(good);
  }

  private static <T> Map<String, T> replace(Map<String, T> map, String key, T value) {
    Map<String, T> changed = new HashMap<>(map);
    changed.put(key, value);
    return changed;
  }
}
