package io.stowage.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.stowage.api.Api;
import io.stowage.cli.adopt.Importer;
import io.stowage.cli.adopt.LiveNamespace;
import io.stowage.cli.adopt.Machine;
import io.stowage.cli.adopt.NodeGroups;
import io.stowage.cli.adopt.PriceList;
import io.stowage.cli.adopt.YamlWriter;
import io.stowage.cli.files.BadInputException;
import io.stowage.cli.files.Document;
import io.stowage.cli.files.Documents;
import io.stowage.cli.files.Manifests;
import io.stowage.cli.files.TextFile;
import io.stowage.cli.input.ClusterOptions;
import io.stowage.cli.terminal.Exit;
import io.stowage.cli.terminal.Terminal;
import io.stowage.cluster.read.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code stowage import}. */
@Command(
    name = "import",
    description =
        "Turns Deployments and Services into types and an application, and nodes or prices into pools.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  stowage import -f manifests/ --prices prices.csv > shop.yaml",
      "  stowage import --cluster --nodes -n shop > shop.yaml"
    })
final class ImportCommand extends Subcommand {
  @Option(
      names = {"-f", "--filename"},
      paramLabel = "PATH",
      description =
          "A YAML or JSON file, a folder of them, or - for standard input. Nodes in it become pools.")
  private List<String> paths = new ArrayList<>();

  @Option(names = "--cluster", description = "Import a namespace of the cluster. Writes nothing.")
  private boolean live;

  @Option(names = "--nodes", description = "Make pools from the cluster's nodes.")
  private boolean liveNodes;

  @Option(
      names = "--prices",
      paramLabel = "FILE",
      description =
          "A CSV price list. Each row becomes a pool; with nodes, it only gives their prices.")
  private @Nullable String prices;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "The namespace to import, or that of objects which name none.")
  private @Nullable String namespace;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The application's name. Default: its namespace, or app.")
  private @Nullable String name;

  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Override
  int run(Terminal terminal) {
    if (paths.isEmpty() && !live && !liveNodes && prices == null) {
      throw new BadInputException(
          "import", "name what to import with -f, --cluster, --nodes or --prices");
    }
    if (cluster.given() && !live && !liveNodes) {
      throw new BadInputException(
          "--cluster", "is missing; without it or --nodes, --kubeconfig and --context do nothing");
    }
    List<Document> objects = new ArrayList<>(Documents.read(paths, terminal.in(), terminal::warn));
    if (live || liveNodes) {
      try (KubernetesClient client = cluster.connect()) {
        objects.addAll(
            live
                ? LiveNamespace.objects(client, ClusterOptions.namespace(namespace, client))
                : List.of());
        objects.addAll(liveNodes ? LiveNamespace.nodes(client) : List.of());
      }
    }
    List<JsonNode> result =
        new ArrayList<>(
            Importer.convert(
                objects,
                namespace != null ? namespace : Importer.likeliestNamespace(objects),
                name,
                terminal::warn));
    machines(objects, terminal).forEach(machine -> result.add(machine.pool()));
    if (!has(result, "MicroserviceType") && !has(result, "NodePool")) {
      throw new BadInputException(
          paths.isEmpty() ? "import" : String.join(", ", paths),
          "there is no Deployment or Node that can be imported");
    }
    if (!has(result, "NodePool")) {
      terminal.warn(
          "there is no NodePool to plan on; add yours, or make some with --nodes or --prices");
    }
    YamlWriter.write(result, terminal.out());
    return Exit.DONE;
  }

  private List<Machine> machines(List<Document> objects, Terminal terminal) {
    List<Machine> listed =
        prices == null
            ? List.of()
            : PriceList.read(TextFile.read(prices, terminal.in()), terminal::warn);
    List<Node> nodes =
        Snapshot.of(new Manifests(objects.stream().filter(Importer::isNode).toList(), "").objects())
            .all(Node.class);
    return nodes.isEmpty() ? listed : NodeGroups.of(nodes, listed, terminal::warn);
  }

  private static boolean has(List<JsonNode> objects, String kind) {
    return objects.stream()
        .anyMatch(
            object ->
                object.path("apiVersion").asText().equals(Api.API_VERSION)
                    && object.path("kind").asText().equals(kind));
  }
}
