package io.stowage.cli.adopt;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Node;
import io.stowage.cli.files.Document;
import io.stowage.cli.files.Manifests;
import io.stowage.cluster.read.Snapshot;
import io.stowage.cluster.read.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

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
    if (nodes.isEmpty() && !machines.isEmpty()) {
      noteArm(machines, warnings);
      guessDisks(machines, converted, warnings);
    }
    return machines.stream().map(Machine::pool).toList();
  }

  private static void dropDeclared(
      List<Machine> machines, List<JsonNode> converted, Consumer<String> warnings) {
    Set<String> declared =
        OwnObjects.among(converted, "NodePool")
            .map(pool -> pool.at("/metadata/name").asText())
            .collect(Collectors.toSet());
    List<String> both =
        machines.stream().map(Machine::poolName).filter(declared::contains).toList();
    if (!both.isEmpty()) {
      machines.removeIf(machine -> declared.contains(machine.poolName()));
      warnings.accept(
          "the input's own pools were kept as they are; to make them anew, remove "
              + Spelling.list(both));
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
