package io.stowage.operator.application;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.stowage.api.MicroserviceApplication;
import io.stowage.api.MicroserviceType;
import io.stowage.api.NodePool;
import io.stowage.api.TypeSpec;
import io.stowage.cluster.Member;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Running;
import io.stowage.cluster.TypeNeeds;
import io.stowage.cluster.read.Selection;
import io.stowage.cluster.read.Snapshot;
import io.stowage.cluster.read.Validation;
import io.stowage.operator.kube.Cache;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An application with the types and pools that count for it.
 *
 * @param pools all pools, the application's own or not, but for those that it can do without and
 *     that are invalid or being deleted
 */
record Declarations(
    MicroserviceApplication application,
    Map<String, MicroserviceType> types,
    Map<String, NodePool> pools) {

  /** The application's spec must be readable. */
  static Declarations of(MicroserviceApplication application, Cache cache, Running running) {
    List<MicroserviceType> selected =
        Selection.types(application, cache.in(running.owner().namespace(), MicroserviceType.class));
    Map<String, String> needed = TypeNeeds.ofDeleted(application.getSpec(), selected);
    Map<String, MicroserviceType> types = new TreeMap<>(Meta.byName(selected));
    types
        .values()
        .removeIf(type -> type.isMarkedForDeletion() && !needed.containsKey(Meta.name(type)));

    Map<String, NodePool> pools = new TreeMap<>(Meta.byName(cache.all(NodePool.class)));
    Map<Boolean, List<NodePool>> sound =
        pools.values().stream()
            .collect(
                Collectors.partitioningBy(
                    pool -> !pool.isMarkedForDeletion() && Validation.of(pool).isEmpty()));
    for (NodePool pool : sound.getOrDefault(false, List.of())) {
      if (!application.getSpec().nodePools().contains(Meta.name(pool))
          && !mayHold(pool, sound.getOrDefault(true, List.of()), running)) {
        pools.remove(Meta.name(pool));
      }
    }
    return new Declarations(application, types, pools);
  }

  /** A pool whose spec cannot be read may be that of any node that no sound pool selects. */
  private static boolean mayHold(NodePool pool, List<NodePool> sound, Running running) {
    return running.members().stream()
        .map(Member::node)
        .distinct()
        .flatMap(name -> running.nodes().node(name).stream())
        .map(Meta::labels)
        .anyMatch(
            labels ->
                (pool.getSpec() == null || Selection.selects(pool, labels))
                    && sound.stream().noneMatch(other -> Selection.selects(other, labels)));
  }

  /** Changes whenever one of the specs does. */
  String version() {
    return Meta.generations(
        Stream.<HasMetadata>concat(
            Stream.of(application), Stream.concat(types.values().stream(), ownPools().stream())));
  }

  List<NodePool> ownPools() {
    return Selection.pools(application, pools.values());
  }

  TypeSpec type(String name) {
    return requireNonNull(types.get(name), name).getSpec();
  }

  /** These declarations in the cluster as it is now, with further pods that are yet to come. */
  Snapshot snapshot(Cache cache, Collection<Pod> expected) {
    List<HasMetadata> objects = new ArrayList<>(expected);
    Snapshot.KINDS.stream()
        .filter(kind -> kind != NodePool.class)
        .forEach(kind -> objects.addAll(cache.all(kind)));
    objects.removeIf(
        object -> object instanceof MicroserviceType type && Selection.selects(application, type));
    objects.addAll(types.values());
    objects.addAll(pools.values());
    return Snapshot.of(objects);
  }
}
