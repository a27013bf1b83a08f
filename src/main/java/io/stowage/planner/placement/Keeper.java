package io.stowage.planner.placement;

import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import io.stowage.model.Instance;
import io.stowage.model.Node;
import io.stowage.planner.support.Deadline;
import io.stowage.planner.support.Occupancy;
import io.stowage.planner.support.Sat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Decides which running instances stay, where they are too many for the exact model. */
final class Keeper {
  private static final double WORK = 5;

  private final Scene scene;
  private final Running running;
  private final Terms terms;
  private final Estimate estimate;

  Keeper(Scene scene, Running running, Terms terms, Estimate estimate) {
    this.scene = scene;
    this.running = running;
    this.terms = terms;
    this.estimate = estimate;
  }

  /** Counts that keep as much as they can, and the instances that they keep. */
  Optional<Selection> select(Deadline deadline) {
    Set<Instance> fitting = fitting();
    Running sound = scene.running(fitting::contains);
    CountModel counts = scene.counts(sound, false, terms);
    Concessions concessions = new Concessions(counts, sound, terms);
    List<LinearExpr> goals = new ArrayList<>(concessions.goals(terms.ahead()));
    LinearExpr whole = estimate.cost(counts);
    goals.add(terms.moves() ? whole : priceOfCreated(counts));
    goals.addAll(counts.leastChange());
    return Sat.minimise(counts.model(), goals, WORK, deadline)
        .solution()
        .map(
            s ->
                new Selection(
                    counts.counts(s), kept(counts, s), counts.demand(s), concessions.read(s)));
  }

  private LinearExpr priceOfCreated(CountModel counts) {
    double[] prices = estimate.relaxation().prices().each();
    double dearest = Arrays.stream(prices).reduce(1e-9, Math::max);
    LinearExprBuilder sum = LinearExpr.newBuilder();
    for (Lot lot : scene.universe().lots()) {
      sum.addTerm(counts.created(lot), 1 + (long) (1e4 * prices[lot.index()] / dearest));
    }
    return sum.build();
  }

  /** Leaves out as much as mends a start that breaks the rules of its nodes and pools. */
  private Set<Instance> fitting() {
    Set<Instance> fitting = new HashSet<>();
    Map<String, Integer> inUse = new HashMap<>();
    List<List<Instance>> hosts =
        hosts(scene.start().instances().values().stream().filter(running::canStay).toList());
    Collections.reverse(hosts);
    hosts.sort(Comparator.comparing(host -> running.onClosedNode(host.get(0))));
    for (List<Instance> host : hosts) {
      Node node = scene.start().node(host.get(0).node());
      if (node.keptUp()
          || inUse.merge(node.pool(), 1, Integer::sum) <= scene.problem().maxNodes(node.pool())) {
        Occupancy occupancy = new Occupancy(scene.problem(), node);
        for (Instance instance :
            host.stream().sorted(Comparator.comparing(this::movesAlone)).toList()) {
          if (occupancy.roomFor(instance.type()) > 0) {
            occupancy.add(instance.type(), 1);
            fitting.add(instance);
          }
        }
      }
    }
    return fitting;
  }

  /** Within each group, drops first the members whose going empties a node. */
  private Set<Instance> kept(CountModel counts, Sat.Solution solution) {
    Set<Instance> kept = new LinkedHashSet<>();
    Map<Instance, int[]> surplus = new HashMap<>();
    for (CountModel.Keep keep : counts.keeps()) {
      List<Instance> members = keep.group().members();
      int[] left = {members.size() - solution.count(keep.count())};
      if (left[0] < members.size()) {
        kept.addAll(members);
        members.forEach(member -> surplus.put(member, left));
      }
    }
    Function<Instance, int[]> left = instance -> Objects.requireNonNull(surplus.get(instance));
    List<List<Instance>> hosts = hosts(kept);
    for (List<Instance> host : hosts) {
      host.forEach(instance -> left.apply(instance)[0]--);
      if (host.stream().allMatch(instance -> left.apply(instance)[0] >= 0)) {
        host.forEach(kept::remove);
      } else {
        host.forEach(instance -> left.apply(instance)[0]++);
      }
    }
    hosts.stream()
        .flatMap(List::stream)
        .filter(instance -> left.apply(instance)[0] > 0 && kept.remove(instance))
        .forEach(instance -> left.apply(instance)[0]--);
    return kept;
  }

  /**
   * Gives up the instances of the nodes that waste most, to be packed anew.
   *
   * @param share of all the waste; at 1 every node is given up that can be
   */
  List<Instance> release(Selection selection, double share) {
    List<List<Instance>> hosts = hosts(selection.kept());
    hosts.removeIf(host -> !host.stream().allMatch(this::movesAlone));
    double left = share * hosts.stream().mapToDouble(this::waste).sum();
    List<Instance> released = new ArrayList<>();
    for (List<Instance> host : hosts) {
      if (left > 0 || share >= 1) {
        released.addAll(host);
        left -= waste(host);
      }
    }
    return released;
  }

  /** Whether an instance can be replaced without disruption, and without replacing another. */
  private boolean movesAlone(Instance instance) {
    return instance.type().placement().movable()
        && !instance.type().contract().solitary()
        && running.strongConsumers(instance.name()).isEmpty();
  }

  /** Instances by node, the node that wastes the greatest share of its cost first. */
  private List<List<Instance>> hosts(Collection<Instance> instances) {
    record Host(List<Instance> instances, double waste) {}
    return instances.stream()
        .collect(Collectors.groupingBy(Instance::node, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(host -> new Host(host, waste(host) / Math.max(1, cost(host))))
        .sorted(Comparator.comparingDouble(host -> -host.waste()))
        .map(Host::instances)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private long cost(List<Instance> host) {
    return scene.supply().toUnits(scene.start().node(host.get(0).node()).cost());
  }

  private double waste(List<Instance> host) {
    double[] prices = estimate.relaxation().prices().each();
    double worth = host.stream().mapToDouble(i -> prices[running.lot(i).index()]).sum();
    return Math.max(0, (double) cost(host) - worth);
  }
}
