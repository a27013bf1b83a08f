package io.stowage.cli;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.stowage.operator.Settings;
import io.stowage.operator.StowageOperator;
import io.stowage.operator.kube.Failure;
import io.stowage.planner.Planner;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code stowage operator}. */
@Command(
    name = "operator",
    description = "Runs the operator against the current kubeconfig or service account.")
final class OperatorCommand implements Callable<Integer> {

  @SuppressWarnings("NullAway.Init")
  @ParentCommand
  private Main main;

  @Option(
      names = {"-n", "--namespace"},
      split = ",",
      paramLabel = "NAME",
      description = "Run only the applications of these namespaces, rather than all.")
  private List<String> namespaces = new ArrayList<>();

  @Override
  public Integer call() throws InterruptedException {
    Planner.warmUp();
    try (KubernetesClient client = new KubernetesClientBuilder().build()) {
      StowageOperator operator;
      try {
        operator =
            StowageOperator.start(
                client, Settings.builder().namespaces(Set.copyOf(namespaces)).build());
      } catch (KubernetesClientException e) {
        main.terminal()
            .error(
                "cannot read the cluster at "
                    + client.getMasterUrl()
                    + ": "
                    + Failure.explain(e)
                    + "; check the kubeconfig, and that crds/ is applied");
        return Exit.BAD_INPUT;
      }
      Runtime.getRuntime().addShutdownHook(new Thread(operator::close));
      while (operator.healthy()) {
        TimeUnit.SECONDS.sleep(1);
      }
      return 1;
    }
  }
}
