package io.stowage.cli.explain;

import static java.util.stream.Collectors.joining;

import io.stowage.cli.Numbers;
import io.stowage.cli.Table;
import io.stowage.cluster.read.Spelling;
import io.stowage.model.Configuration;
import io.stowage.model.Cost;
import io.stowage.model.Instance;
import io.stowage.model.Limits;
import io.stowage.model.Node;
import io.stowage.model.NodeShape;
import io.stowage.model.Placement;
import io.stowage.model.Plan;
import io.stowage.model.Pool;
import io.stowage.model.Problem;
import io.stowage.model.Resources;
import io.stowage.model.Type;
import io.stowage.planner.Budget;
import io.stowage.planner.Outcome;
import io.stowage.planner.Planner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where a type's instances are, the rules that bind them, and why they are in no other pool. */
final class NodeReasons {
  private static final int MOST_NODES = 12;
  private static final int MOST_TRIALS = 6;

  private final Problem problem;
  private final Configuration start;
  private final Plan plan;
  private final Type type;
  private final Map<String, List<Instance>> own;

  NodeReasons(Problem problem, Configuration start, Plan plan, Type type) {
    this.problem = problem;
    this.start = start;
    this.plan = plan;
    this.type = type;
    this.own =
        plan.target().instances().values().stream()
            .filter(instance -> instance.type().name().equals(type.name()))
            .collect(
                Collectors.groupingBy(Instance::node, LinkedHashMap::new, Collectors.toList()));
  }

  List<String> rules() {
    Placement placement = type.placement();
    List<String> lines = new ArrayList<>();
    String size =
        type.size().amounts().keySet().stream()
            .filter(resource -> !resource.equals(Resources.PODS))
            .map(resource -> resource + " " + Resources.format(resource, type.size().get(resource)))
            .collect(joining(", "));
    lines.add(size.isEmpty() ? "It requests no resources." : "Each instance takes " + size + ".");
    if (placement.dedicated()) {
      lines.add("Each needs a node to itself.");
    } else if (placement.maxPerNode() != Limits.NONE) {
      lines.add("A node takes at most " + placement.maxPerNode() + ".");
    }
    List<String> away =
        problem.types().values().stream()
            .filter(
                other ->
                    placement.awayFrom().contains(other.name())
                        || other.placement().awayFrom().contains(type.name()))
            .map(Type::name)
            .toList();
    if (!away.isEmpty()) {
      lines.add("It shares no node with " + Spelling.list(away) + ".");
    }
    if (placement.zoning().spreads()) {
      lines.add(
          "It is spread over "
              + Spelling.list(placement.zoning().zones())
              + ", with a skew of at most "
              + placement.zoning().maxSkew()
              + ".");
    }
    if (placement.zoning().maxPerZone() != Limits.NONE) {
      lines.add("A zone takes at most " + placement.zoning().maxPerZone() + ".");
    }
    if (start.counts().containsKey(type.name())
        && !(placement.movable() && problem.policy().moves())) {
      lines.add("Its running instances are never moved to save cost.");
    }
    return lines;
  }

  List<String> nodes() {
    Map<String, List<Instance>> hosted = plan.target().hosted();
    Table table = new Table();
    table.add("NODE", "POOL", "COST", "FULLEST", "INSTANCES", "BESIDE");
    own.entrySet().stream()
        .limit(MOST_NODES)
        .forEach(
            on -> {
              Node node = plan.target().node(on.getKey());
              List<Instance> all = hosted.getOrDefault(node.name(), List.of());
              table.add(
                  node.name(),
                  node.pool(),
                  node.keptUp() ? "0 (shared)" : Numbers.cost(node.cost()),
                  fullest(node, all),
                  Spelling.list(
                      on.getValue().stream()
                          .map(
                              instance ->
                                  instance.name()
                                      + (start.instances().containsKey(instance.name())
                                          ? " (stays)"
                                          : ""))
                          .toList()),
                  all.size() == on.getValue().size()
                      ? "-"
                      : Spelling.list(
                          all.stream()
                              .map(instance -> instance.type().name())
                              .filter(name -> !name.equals(type.name()))
                              .distinct()
                              .toList()));
            });
    List<String> lines = new ArrayList<>(table.lines());
    if (own.size() > MOST_NODES) {
      lines.add("and " + Numbers.count(own.size() - MOST_NODES, "more node"));
    }
    return lines;
  }

  private static String fullest(Node node, List<Instance> all) {
    Resources used =
        all.stream()
            .map(instance -> instance.type().size())
            .reduce(Resources.NONE, Resources::plus);
    ToLongFunction<String> percent =
        resource -> 100 * used.get(resource) / Math.max(1, node.shape().room().get(resource));
    String resource = Collections.max(used.amounts().keySet(), Comparator.comparingLong(percent));
    return resource + " " + percent.applyAsLong(resource) + "%";
  }

  /**
   * A line for each pool that it does not use.
   *
   * @param time for planning again with its new instances confined to such a pool; empty for not
   *     doing so
   */
  List<String> otherPools(Optional<Duration> time) {
    Set<String> used =
        own.keySet().stream()
            .map(node -> plan.target().node(node).pool())
            .collect(Collectors.toSet());
    Map<String, List<String>> unfit = new LinkedHashMap<>();
    List<Pool> fit = new ArrayList<>();
    problem.pools().values().stream()
        .filter(pool -> !used.contains(pool.name()))
        .sorted(Comparator.comparing(Pool::cost))
        .forEach(
            pool ->
                obstacle(pool)
                    .ifPresentOrElse(
                        why ->
                            unfit.computeIfAbsent(why, key -> new ArrayList<>()).add(pool.name()),
                        () -> fit.add(pool)));
    List<String> lines = new ArrayList<>();
    unfit.forEach((why, pools) -> lines.add("Not in " + Spelling.list(pools) + ": " + why + "."));
    boolean grows =
        own.values().stream()
            .flatMap(List::stream)
            .anyMatch(instance -> !start.instances().containsKey(instance.name()));
    int trials = grows && time.isPresent() ? Math.min(fit.size(), MOST_TRIALS) : 0;
    for (Pool pool : fit.subList(0, trials)) {
      lines.add(
          "Not in "
              + pool.name()
              + ": with its new instances there, "
              + trial(pool, time.orElseThrow().dividedBy(trials))
              + ".");
    }
    if (trials < fit.size()) {
      lines.add(
          "It would fit in %s, but %s."
              .formatted(
                  Spelling.list(fit.stream().skip(trials).map(Pool::name).toList()),
                  plan.optimal() ? "no allowed plan is cheaper" : "no cheaper plan was found"));
    }
    return lines;
  }

  private Optional<String> obstacle(Pool pool) {
    List<NodeShape> shapes =
        Stream.concat(
                pool.offers().stream(),
                Stream.concat(problem.nodes().values().stream(), start.nodes().values().stream())
                    .filter(node -> node.pool().equals(pool.name()) && !node.closed())
                    .map(Node::shape))
            .toList();
    List<NodeShape> allowed =
        shapes.stream().filter(shape -> !shape.barred().contains(type.name())).toList();
    if (shapes.isEmpty() || pool.maxNodes() == 0) {
      return Optional.of("no node is open, and none can be had");
    } else if (allowed.isEmpty()) {
      return Optional.of("its scheduling rules keep it off");
    } else if (allowed.stream().anyMatch(shape -> type.size().fitsIn(shape.room()))) {
      return Optional.empty();
    }
    return Optional.of(
        type.size().amounts().keySet().stream()
            .filter(
                resource ->
                    allowed.stream()
                        .anyMatch(shape -> shape.room().get(resource) < type.size().get(resource)))
            .collect(joining(" or ", "too little ", "")));
  }

  private String trial(Pool only, Duration time) {
    Map<String, Pool> pools = new TreeMap<>(problem.pools());
    pools.replaceAll(
        (name, pool) ->
            pool.equals(only)
                ? pool
                : new Pool(
                    name,
                    pool.cost(),
                    pool.maxNodes(),
                    pool.offers().stream().map(this::bar).toList()));
    Outcome outcome =
        Planner.plan(
            problem.withNodes(pools, barOutside(only, problem.nodes())),
            new Configuration(barOutside(only, start.nodes()), start.instances(), start.bindings()),
            Budget.of(time));
    if (!(outcome instanceof Outcome.Planned planned)) {
      return outcome instanceof Outcome.Infeasible ? "no plan exists" : "no plan was found in time";
    }
    Plan other = planned.plan();
    Cost more = other.cost().minus(plan.cost());
    return (other.optimal() ? "the cheapest plan costs " : "the best plan found costs ")
        + (more.micros() == 0
            ? "the same"
            : Numbers.cost(other.cost())
                + (more.micros() > 0 ? " (+" : " (")
                + Numbers.cost(more)
                + ")")
        + (other.disruptive() && !plan.disruptive() ? " and is disruptive" : "");
  }

  private Map<String, Node> barOutside(Pool only, Map<String, Node> nodes) {
    Map<String, Node> changed = new LinkedHashMap<>(nodes);
    changed.replaceAll(
        (name, node) ->
            node.pool().equals(only.name())
                ? node
                : new Node(
                    name,
                    node.pool(),
                    bar(node.shape()),
                    node.price(),
                    node.keptUp(),
                    node.closed()));
    return changed;
  }

  private NodeShape bar(NodeShape shape) {
    Set<String> barred = new HashSet<>(shape.barred());
    barred.add(type.name());
    return new NodeShape(shape.room(), shape.zone(), barred);
  }
}
