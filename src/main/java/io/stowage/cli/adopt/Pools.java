package io.stowage.cli.adopt;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Node;
import io.stowage.cli.files.Document;
import io.stowage.cli.files.Manifests;
import io.stowage.cluster.read.Selectors;
import io.stowage.cluster.read.Snapshot;
import io.stowage.cluster.read.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Makes the pools that an import adds: from nodes if there are any, or else from a price list. */
public final class Pools {
  private static final String DISK = "ephemeral-storage";

  /** About what a root disk of 20 GiB, the least that clouds give by default, leaves for pods. */
  private static final int GUESSED_DISK_GIB = 17;

  private Pools() {}

  /**
   * The pools, less those that the input has already.
   *
   * @param converted what {@link Importer} made of the input
   */
  public static List<JsonNode> of(
      List<Document> input,
      List<JsonNode> converted,
      List<Machine> priceList,
      Consumer<String> warnings) {
    List<Node> nodes =
        Snapshot.of(new Manifests(input.stream().filter(Importer::isNode).toList(), "").objects())
            .all(Node.class);
    List<Machine> machines =
        new ArrayList<>(nodes.isEmpty() ? priceList : NodeGroups.of(nodes, priceList, warnings));
    dropDeclared(machines, converted, warnings);
    OwnObjects.among(converted, "NodePool")
        .forEach(pool -> dropOverlapping(machines, pool, nodes, warnings));
    if (nodes.isEmpty() && !machines.isEmpty()) {
      guessArchitectures(machines, converted, warnings);
      noteArm(machines, warnings);
      guessDisks(machines, converted, warnings);
    }
    return machines.stream().map(Machine::pool).toList();
  }

  private static void dropDeclared(
      List<Machine> machines, List<JsonNode> converted, Consumer<String> warnings) {
    Set<String> declared = OwnObjects.names(converted, "NodePool");
    List<String> both =
        machines.stream().map(Machine::poolName).filter(declared::contains).toList();
    if (!both.isEmpty()) {
      machines.removeIf(machine -> declared.contains(machine.poolName()));
      warnings.accept(
          "the input's own pools were kept as they are; to make them anew, remove "
              + Spelling.list(both));
    }
  }

  /** A node in two pools stalls every application that uses either. */
  private static void dropOverlapping(
      List<Machine> machines, JsonNode pool, List<Node> nodes, Consumer<String> warnings) {
    Map<String, String> selector = new HashMap<>();
    pool.at("/spec/nodeSelector").forEachEntry((key, value) -> selector.put(key, value.asText()));
    if (selector.isEmpty()) {
      return;
    }
    List<Map<String, String>> members =
        Stream.concat(Stream.of(selector), nodes.stream().map(Selectors::labels))
            .filter(labels -> Selectors.hasAll(selector, labels))
            .toList();
    List<Machine> covered =
        machines.stream()
            .filter(
                machine ->
                    Selectors.hasAll(selector, machine.labels())
                        || members.stream()
                            .anyMatch(labels -> Selectors.hasAll(machine.labels(), labels)))
            .toList();
    if (!covered.isEmpty()) {
      machines.removeAll(covered);
      warnings.accept(
          "NodePool %s: selects nodes of %s, so no second pool was made for those"
              .formatted(
                  pool.at("/metadata/name").asText(),
                  Spelling.list(covered.stream().map(Machine::name).toList())));
    }
  }

  /** A type that asks for one could run on no pool that does not promise it. */
  private static void guessArchitectures(
      List<Machine> machines, List<JsonNode> converted, Consumer<String> warnings) {
    if (machines.stream().anyMatch(machine -> !machine.labels().containsKey(Machine.ARCH))
        && OwnObjects.among(converted, "MicroserviceType")
            .anyMatch(type -> type.toString().contains('"' + Machine.ARCH + '"'))) {
      machines.replaceAll(Machine::withArchitecture);
      warnings.accept(
          "a type selects nodes by %s, so guessed each pool's from its name; check them, or give the price list an arch column"
              .formatted(Machine.ARCH));
    }
  }

  /** They are often the cheapest, so a plan picks them, and then an x86 image cannot start. */
  private static void noteArm(List<Machine> machines, Consumer<String> warnings) {
    List<String> arm = machines.stream().filter(Machine::isArm).map(Machine::name).toList();
    if (!arm.isEmpty() && arm.size() < machines.size()) {
      warnings.accept(
          "some pools have ARM processors; unless your images run on those, leave out of the price list "
              + Spelling.list(arm));
    }
  }

  /** A disk is chosen apart from the machine, so no price list gives its size. */
  private static void guessDisks(
      List<Machine> machines, List<JsonNode> converted, Consumer<String> warnings) {
    if (OwnObjects.among(converted, "MicroserviceType")
        .anyMatch(type -> type.findValue(DISK) != null)) {
      machines.replaceAll(machine -> machine.with(DISK, (long) GUESSED_DISK_GIB << 30));
      warnings.accept(
          "a type requests %s, so guessed that each pool has %dGi of it; correct their allocatable"
              .formatted(DISK, GUESSED_DISK_GIB));
    }
  }
}
