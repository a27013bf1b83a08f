package io.stowage.operator.application;

import io.stowage.api.LoadStatus;
import io.stowage.api.PlanSpec;
import io.stowage.cluster.Member;
import io.stowage.cluster.Owner;
import io.stowage.cluster.Running;
import io.stowage.cluster.progress.Gate;
import io.stowage.cluster.progress.Moves;
import io.stowage.cluster.progress.Restraints;
import io.stowage.cluster.progress.Route;
import io.stowage.cluster.progress.Serving;
import io.stowage.cluster.progress.Standing;
import io.stowage.cluster.progress.Steps;
import io.stowage.cluster.read.Durations;
import io.stowage.cluster.read.PlanWriter;
import io.stowage.cluster.read.ProblemReader;
import io.stowage.cluster.read.Snapshot;
import io.stowage.model.Configuration;
import io.stowage.model.InvalidInputException;
import io.stowage.model.Node;
import io.stowage.model.Plan;
import io.stowage.model.Problem;
import io.stowage.model.Step;
import io.stowage.operator.Environment;
import io.stowage.operator.status.Finding;
import io.stowage.operator.status.Reason;
import io.stowage.planner.Budget;
import io.stowage.planner.Outcome;
import io.stowage.planner.Planner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** One run of the planner, off the reconciler's thread. */
final class Solve {
  private static final Logger LOG = LoggerFactory.getLogger(Solve.class);

  /** How often it starts over because another application took its room meanwhile. */
  private static final int RACES = 8;

  final Inputs inputs;
  final boolean optional;

  private final Environment environment;
  private final Owner owner;
  private final Running running;
  private final List<LoadStatus> loads;
  private final Amendments amendments;
  private volatile boolean cancelled;
  private volatile Duration took = Duration.ZERO;
  private volatile @Nullable Result result;

  /** How it ended. */
  sealed interface Result {}

  /**
   * A plan.
   *
   * @param movesPutOff a cheaper one exists, whose moves have to wait their turn
   */
  record Solved(
      PlanSpec spec, Set<String> newNodes, Map<String, Integer> servingAtStart, boolean movesPutOff)
      implements Result {}

  record Failed(Finding finding) implements Result {}

  /** An optional solve only looks for a cheaper target. */
  Solve(Pass pass, Inputs inputs, boolean optional) {
    this.inputs = inputs;
    this.optional = optional;
    this.environment = pass.environment;
    this.owner = pass.owner;
    this.running = pass.running;
    this.loads = pass.loads;
    this.amendments = Amendments.of(pass);
  }

  void start(Runnable done) {
    environment
        .solvers()
        .execute(
            () -> {
              MDC.put(Environment.LOG_KEY, owner.toString());
              long began = System.nanoTime();
              Result outcome = cancelled ? null : attempt();
              took = Duration.ofNanos(System.nanoTime() - began);
              result = outcome;
              MDC.remove(Environment.LOG_KEY);
              done.run();
            });
  }

  void cancel() {
    cancelled = true;
  }

  Optional<Result> result() {
    return Optional.ofNullable(result);
  }

  Duration took() {
    return took;
  }

  /** Whether the same instances still run as when it began. */
  boolean startsFrom(Running now) {
    return staying(running).equals(staying(now));
  }

  static List<String> staying(Running running) {
    return running.members().stream()
        .filter(member -> !member.leaving())
        .map(Member::name)
        .toList();
  }

  private Result attempt() {
    try {
      for (int race = 1; ; race++) {
        Optional<Result> outcome = solve(amendments, race == RACES);
        // With no other way, a pool that was slow is still worth waiting for.
        Amendments lenient = amendments.withEveryPool();
        if (outcome.filter(Failed.class::isInstance).isPresent() && !lenient.equals(amendments)) {
          outcome = solve(lenient, race == RACES);
        }
        if (outcome.isPresent()) {
          return outcome.get();
        }
      }
    } catch (InvalidInputException e) {
      return new Failed(Reason.INVALID_SPEC.because(Finding.list(e.faults(), ". ")));
    } catch (RuntimeException | LinkageError | VirtualMachineError | AssertionError e) {
      LOG.error("the planner failed", e);
      return new Failed(
          Reason.SOLVE_FAILED.because(
              "The planner failed, which is a fault in Stowage; see the operator's log: " + e));
    }
  }

  /** Empty if another application took the plan's room first. */
  private Optional<Result> solve(Amendments avoided, boolean lastTry) {
    Claims claims = environment.claims();
    long seen = claims.commits();
    Problem problem = problem(avoided);
    Configuration start = running.start(problem, inputs.refused());
    Outcome outcome = plan(problem, start);
    if (!(outcome instanceof Outcome.Planned planned)) {
      return Optional.of(new Failed(explain(outcome)));
    }
    Plan best = planned.plan();
    boolean moves = !Moves.of(problem, start.instances(), best.steps()).isEmpty();
    boolean turnTaken = claims.othersMoving(owner, problem.pools().keySet());
    Plan plan =
        moves && problem.policy().moves() && (turnTaken || Moves.delayGrowth(problem, start, best))
            ? withoutMoves(problem, start, best)
            : best;

    Map<String, Node> newNodes = new TreeMap<>();
    Steps.creations(plan.steps())
        .filter(step -> !problem.nodes().containsKey(step.node().name()))
        .forEach(step -> newNodes.put(step.node().name(), step.node()));
    boolean approved = plan.steps().isEmpty() || PlanWriter.needsNoApproval(inputs.spec(), plan);
    boolean moving = !Moves.of(problem, start.instances(), plan.steps()).isEmpty();
    Standing standing = running.standing(problem.types(), name -> false);
    Route route =
        new Route(
            plan.target(),
            plan.steps(),
            plan.disruptive(),
            new Serving(standing, plan.target()).counts());
    BooleanSupplier stillFits =
        () ->
            lastTry
                || ((!moving || turnTaken || !claims.othersMoving(owner, problem.pools().keySet()))
                    && Gate.decide(
                            problem(avoided),
                            route,
                            standing,
                            Restraints.NONE.awaiting(newNodes.keySet()))
                        .unreachable()
                        .isEmpty());
    Claims.Claim claim =
        new Claims.Claim(
            inputs.declarations(),
            Steps.creations(plan.steps()).map(Step.New::instance).toList(),
            newNodes,
            moving);
    if (approved
        && !plan.steps().isEmpty()
        && !claims.commit(owner, claim, seen, stillFits, () -> cancelled)) {
      return Optional.empty();
    }
    return Optional.of(
        new Solved(
            PlanWriter.spec(problem, plan, approved),
            newNodes.keySet(),
            route.servingAtStart(),
            plan.cost().compareTo(best.cost()) > 0));
  }

  private Plan withoutMoves(Problem problem, Configuration start, Plan best) {
    return plan(problem.withPolicy(problem.policy().withoutMoves()), start)
                instanceof Outcome.Planned plain
            && (best.disruptive() || !plain.plan().disruptive())
        ? plain.plan()
        : best;
  }

  private Outcome plan(Problem problem, Configuration start) {
    long began = System.nanoTime();
    Outcome outcome =
        Planner.plan(
            problem,
            start,
            new Budget(
                Durations.parse(inputs.spec().solver().timeLimit()),
                () -> cancelled,
                progress -> {}));
    environment
        .settings()
        .listener()
        .solved(owner, outcome, Duration.ofNanos(System.nanoTime() - began));
    return outcome;
  }

  private Problem problem(Amendments avoided) {
    return running.reserveNames(
        avoided.apply(
            InputReader.problem(inputs.declarations(), snapshot(), loads, environment.now())));
  }

  private Snapshot snapshot() {
    return inputs
        .declarations()
        .snapshot(
            environment.cache()::all, environment.claims().standIns(owner, environment.cache()));
  }

  private Finding explain(Outcome outcome) {
    if (outcome instanceof Outcome.Infeasible infeasible) {
      List<String> sentences =
          new ArrayList<>(List.of(infeasible.cause().replaceAll("\\s*\n\\s*", " ")));
      sentences.addAll(
          ProblemReader.obstacles(
              inputs.declarations().application(),
              snapshot(),
              environment.now(),
              infeasible.cause()));
      amendments
          .withEveryPool()
          .backoffs()
          .forEach(backoff -> sentences.add("Also, " + backoff.message()));
      return Reason.INFEASIBLE.because(String.join(" ", sentences));
    }
    return Reason.TIMED_OUT.because(
        "No plan was found within "
            + inputs.spec().solver().timeLimit()
            + "; raise spec.solver.timeLimit");
  }
}
