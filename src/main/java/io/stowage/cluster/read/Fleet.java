package io.stowage.cluster.read;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Taint;
import io.stowage.api.NodePool;
import io.stowage.model.Cost;
import io.stowage.model.Limits;
import io.stowage.model.NodeShape;
import io.stowage.model.Pool;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The nodes and pools as one application finds them: their room, their price and whom they admit.
 */
final class Fleet {
  private final Tenants tenants;
  private final Map<String, Admission> admissions;
  private final Map<String, NodePool> ownPools = new TreeMap<>();
  private final Map<String, NodePool> poolOf = new HashMap<>();
  private final Map<String, List<Node>> members = new HashMap<>();
  private final Map<String, Site> sites = new HashMap<>();
  private final Map<String, List<Site>> offers = new HashMap<>();
  private final Map<String, Pool> pools = new TreeMap<>();
  private final Map<String, io.stowage.model.Node> nodes = new TreeMap<>();

  Fleet(
      List<NodePool> own,
      Map<String, Admission> admissions,
      Tenants tenants,
      Snapshot snapshot,
      Errors errors) {
    this.tenants = tenants;
    this.admissions = admissions;
    own.forEach(pool -> ownPools.put(name(pool), pool));
    Daemons daemons = new Daemons(snapshot);
    List<NodePool> allPools = snapshot.all(NodePool.class);
    List<Node> allNodes = snapshot.all(Node.class);
    for (Node node : allNodes) {
      enrol(node, allPools, errors);
      sites.put(name(node), site(node, daemons));
    }
    allNodes.forEach(node -> introduceResidents(siteOf(node)));
    Set<String> offLimits = new HashSet<>();
    for (NodePool pool : own) {
      offers.put(name(pool), new NewNodes(pool, membersOf(pool)).sites(daemons));
      Allowance allowance =
          Allowance.of(pool, membersOf(pool).stream().map(Fleet::name).toList(), tenants);
      offLimits.addAll(allowance.offLimits());
      List<NodeShape> shapes =
          allowance.mayGrow()
              ? offersOf(pool).stream().map(site -> shape(site, true)).toList()
              : List.of();
      pools.put(
          name(pool),
          new Pool(name(pool), Cost.of(pool.getSpec().cost()), allowance.maxNodes(), shapes));
    }
    allNodes.forEach(node -> nodes.put(name(node), node(node, offLimits.contains(name(node)))));
  }

  Map<String, Pool> pools() {
    return pools;
  }

  Map<String, io.stowage.model.Node> nodes() {
    return nodes;
  }

  /** A node that is briefly not Ready still counts, so that its zone is not given up at once. */
  Neighbours.Reach reach(String type) {
    Admission admission = requireNonNull(admissions.get(type));
    List<Site> admitting =
        ownPools.values().stream()
            .flatMap(
                pool ->
                    Stream.concat(
                        offersOf(pool).stream(),
                        membersOf(pool).stream()
                            .filter(node -> !NodeFacts.isLeaving(node))
                            .map(node -> siteOf(node).settled())))
            .filter(site -> admission.obstacle(site).isEmpty())
            .toList();
    return new Neighbours.Reach(
        admitting.stream()
            .map(Site::zone)
            .filter(zone -> !zone.isEmpty())
            .collect(Collectors.toSet()),
        admitting.stream().anyMatch(site -> site.name().isEmpty())
            ? Limits.NONE
            : admitting.size());
  }

  /** Each reason that keeps a type off some of the application's nodes, and where it does. */
  Map<String, Set<String>> obstacles(String type) {
    Admission admission = requireNonNull(admissions.get(type));
    Map<String, Set<String>> places = new TreeMap<>();
    for (NodePool pool : ownPools.values()) {
      for (Site site : offersOf(pool)) {
        admission
            .obstacle(site)
            .ifPresent(
                why ->
                    places
                        .computeIfAbsent(why, w -> new TreeSet<>())
                        .add("new nodes of " + name(pool)));
      }
      for (Node node : membersOf(pool)) {
        unavailable(node)
            .or(() -> admission.obstacle(siteOf(node)))
            .ifPresent(why -> places.computeIfAbsent(why, w -> new TreeSet<>()).add(name(node)));
      }
    }
    return places;
  }

  private void enrol(Node node, List<NodePool> allPools, Errors errors) {
    List<NodePool> selecting =
        allPools.stream().filter(pool -> Selection.selects(pool, Selectors.labels(node))).toList();
    if (selecting.size() > 1
        && selecting.stream().anyMatch(pool -> ownPools.containsKey(name(pool)))) {
      errors.add(
          selecting.get(1),
          "spec.nodeSelector",
          "selects the node "
              + name(node)
              + ", and so does the pool "
              + name(selecting.get(0))
              + "; narrow one of the two");
    }
    if (!selecting.isEmpty()) {
      poolOf.put(name(node), selecting.get(0));
      members.computeIfAbsent(name(selecting.get(0)), pool -> new ArrayList<>()).add(node);
    }
  }

  private Site site(Node node, Daemons daemons) {
    Map<String, String> labels = new HashMap<>(Selectors.labels(node));
    labels.putIfAbsent(NodeFacts.HOSTNAME, name(node));
    List<Taint> taints = NodeFacts.taints(node);
    List<Workload> expected = daemons.on(name(node), List.of(labels), taints);
    return new Site(
        name(node),
        labels,
        labels,
        taints,
        NodeFacts.allocatable(node),
        tenants.daemons(name(node), expected),
        tenants.guests(name(node)));
  }

  private void introduceResidents(Site site) {
    List<Workload> all = site.residents().toList();
    List<Workload> avoiding =
        all.stream().filter(pod -> !Workload.antiAffinity(pod.spec()).isEmpty()).toList();
    for (Admission admission : admissions.values()) {
      (admission.avoidsOthers() ? all : avoiding).forEach(pod -> admission.meet(pod, site));
    }
  }

  private io.stowage.model.Node node(Node node, boolean offLimits) {
    NodePool pool = poolOf.get(name(node));
    boolean closed = pool == null || !ownPools.containsKey(name(pool)) || NodeFacts.isLeaving(node);
    return new io.stowage.model.Node(
        name(node),
        pool == null ? "" : name(pool),
        closed
            ? new NodeShape(siteOf(node).room(), siteOf(node).zone(), Set.of())
            : shape(siteOf(node), !offLimits && unavailable(node).isEmpty()),
        pool == null ? Cost.ZERO : price(pool),
        tenants.keepsUp(name(node)),
        closed);
  }

  /** The price of any pool, even a faulty one that the application no longer uses. */
  static Cost price(NodePool pool) {
    return Validation.of(pool).isEmpty() ? Cost.of(pool.getSpec().cost()) : Cost.ZERO;
  }

  private Optional<String> unavailable(Node node) {
    if (NodeFacts.isLeaving(node)) {
      return Optional.of("the node is cordoned or marked for removal");
    }
    if (NodeFacts.failure(node).isPresent()) {
      return Optional.of("the node is not Ready");
    }
    return tenants.dedicatedToAnother(name(node))
        ? Optional.of("another application's dedicated instance is there")
        : Optional.empty();
  }

  private NodeShape shape(Site site, boolean available) {
    Set<String> barred = new HashSet<>();
    admissions.forEach(
        (type, admission) -> {
          if (!available || admission.obstacle(site).isPresent()) {
            barred.add(type);
          }
        });
    return new NodeShape(site.room(), site.zone(), barred);
  }

  private List<Node> membersOf(NodePool pool) {
    return members.getOrDefault(name(pool), List.of());
  }

  private List<Site> offersOf(NodePool pool) {
    return offers.getOrDefault(name(pool), List.of());
  }

  private Site siteOf(Node node) {
    return requireNonNull(sites.get(name(node)));
  }

  private static String name(HasMetadata object) {
    return object.getMetadata().getName();
  }
}
