package io.stowage.planner.placement;

import com.google.ortools.sat.LinearExpr;
import io.stowage.model.Configuration;
import io.stowage.model.Cost;
import io.stowage.model.Demand;
import io.stowage.model.Limits;
import io.stowage.model.Policy;
import io.stowage.model.Problem;
import io.stowage.planner.support.Deadline;
import io.stowage.planner.support.Sat;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;

/** Phase 1 of one problem from one start, on whatever terms it is asked. Not thread-safe. */
public final class Placer {
  /** Far past the limit of size: what has no counts within this has none that anyone could run. */
  private static final long BEYOND_LIMIT = 1_000_000_000;

  private static final double EXACT_WORK = 1;
  private static final Terms PLAIN = Terms.of(Policy.DEFAULT);

  private final Scene scene;
  private final Optional<Menu> menu;
  private final BiConsumer<Cost, Cost> progress;
  private Optional<Estimate> estimate = Optional.empty();

  /** The listener hears each better cost and bound. */
  public Placer(
      Problem problem, Configuration start, List<Demand> demands, BiConsumer<Cost, Cost> progress) {
    this.scene = Scene.of(problem, start, demands, Limits.INSTANCES);
    this.menu = ExactModel.manageable(scene) ? Menu.whole(scene) : Optional.empty();
    this.progress = progress;
  }

  public Placed place(Terms terms, Deadline deadline) {
    Running running = scene.running(instance -> terms.reuse() != Terms.Reuse.NOTHING);
    Incumbent best = new Incumbent(scene.supply(), terms, progress);
    if (menu.isPresent()) {
      ExactModel.Solved solved =
          new ExactModel(scene, running, terms, menu.get()).solve(EXACT_WORK, deadline.share(0.5));
      solved.layout().ifPresent(best::offer);
      solved.layout().ifPresent(layout -> best.prove(layout, solved.bound()));
      if (solved.none()) {
        best.proveInfeasible();
      }
    }
    if (!best.settled() && terms.excluded().isEmpty()) {
      new AnytimeSearch(scene, running, terms, estimate(deadline), best).run(deadline);
    }
    return best.result();
  }

  private Estimate estimate(Deadline deadline) {
    estimate = estimate.or(() -> Optional.of(new Estimate(scene, deadline.whole())));
    return estimate.get();
  }

  /** Whether the start has an instance that a target could keep. */
  public boolean canKeep() {
    return !scene.running(instance -> true).isEmpty();
  }

  /** Whether a search can hope to prove its layout the cheapest among those that keep what runs. */
  public boolean exact() {
    return ExactModel.manageable(scene);
  }

  /**
   * Whether it is proven, in the time given, that there is no layout. It stops at the first one.
   */
  public static boolean provesInfeasible(Problem problem, List<Demand> demands, Deadline deadline) {
    AtomicBoolean found = new AtomicBoolean();
    Deadline untilFound =
        Deadline.after(
            Duration.ofNanos((long) (deadline.secondsLeft() * 1e9)),
            () -> found.get() || deadline.passed());
    Placer placer =
        new Placer(problem, Configuration.EMPTY, demands, (cost, bound) -> found.set(true));
    Estimate estimate = placer.estimate(untilFound);
    Incumbent best = new Incumbent(placer.scene.supply(), PLAIN, placer.progress);
    new AnytimeSearch(placer.scene, placer.scene.running(i -> false), PLAIN, estimate, best)
        .guess();
    return estimate.infeasible() || (!found.get() && placer.place(PLAIN, untilFound).infeasible());
  }

  /** Whether all that stands in the way of a layout is, or may be, the limit of size. */
  public boolean pastLimit(Deadline deadline) {
    if (!estimate(deadline).infeasible() || countsExist(scene, deadline)) {
      return false;
    }
    Scene wide =
        Scene.of(scene.problem(), Configuration.EMPTY, scene.universe().demands(), BEYOND_LIMIT);
    return wide.universe().outgrowsCap() || countsExist(wide, deadline);
  }

  private static boolean countsExist(Scene scene, Deadline deadline) {
    CountModel counts = scene.counts(scene.running(instance -> false), false, PLAIN);
    return !Sat.minimise(counts.model(), List.of(LinearExpr.constant(0)), EXACT_WORK, deadline)
        .infeasible();
  }
}
