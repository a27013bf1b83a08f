package io.stowage.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.harness.Programs;
import io.stowage.harness.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The operator as a process, and an API server that only it uses. The observer watches through the
 * control plane's first API server, so it misses nothing when this one is killed.
 */
final class Processes implements AutoCloseable {
  private static final Path JDK = Path.of(System.getProperty("java.home"), "bin");
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(21_000);

  private final TestCluster cluster;
  private final Path home;
  private final Path kubeconfig;
  private final int apiPort = freePort();
  private final int probePort = freePort();
  private Process apiServer;
  private Process operator;

  Processes(TestCluster cluster) throws IOException {
    this.cluster = cluster;
    home = cluster.kubeconfig().getParent();
    String config =
        Files.readString(cluster.kubeconfig())
            .replaceFirst("127.0.0.1:\\d+", "127.0.0.1:" + apiPort);
    kubeconfig = Files.writeString(home.resolve("second-kubeconfig"), config);
    startApiServer();
    startOperator();
  }

  void restartApiServer() {
    // An operator that starts without an API server rightly gives up.
    cluster.await("the operator", () -> isAlive() && isReady());
    kill(apiServer);
    startApiServer();
  }

  void restartOperator() {
    isAlive();
    kill(operator);
    startOperator();
  }

  /** Fails if the operator has ended by itself. */
  boolean isAlive() {
    assertThat(operator.isAlive()).as("the operator runs; see %s/operator.log", home).isTrue();
    return true;
  }

  /** The bytes that the operator's heap holds after a full collection. */
  long liveHeap() {
    List<String> lines =
        Programs.run(
                Map.of(),
                JDK.resolve("jcmd").toString(),
                Long.toString(operator.pid()),
                "GC.class_histogram")
            .orFail()
            .lines()
            .toList();
    return Long.parseLong(
        lines.get(lines.size() - 1).replaceFirst("Total\\s+\\d+\\s+", "").strip());
  }

  @Override
  public void close() {
    kill(operator);
    kill(apiServer);
  }

  private void startApiServer() {
    apiServer =
        start("hack/cluster/api-server", home.toString(), "127.0.0.1", Integer.toString(apiPort));
  }

  private void startOperator() {
    cluster.await(
        "the second API server",
        () ->
            cluster
                    .kubectl("--kubeconfig", kubeconfig.toString(), "get", "--raw", "/readyz")
                    .status()
                == 0);
    operator =
        start(
            JDK.resolve("java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Xmx256m",
            "-XX:SoftRefLRUPolicyMSPerMB=0",
            "-Djava.library.path=" + System.getProperty("java.library.path"),
            "-cp",
            System.getProperty("java.class.path"),
            "io.stowage.cli.Main",
            "operator",
            "--kubeconfig=" + kubeconfig,
            "--http-address=127.0.0.1",
            "--http-port=" + probePort,
            "--stillness=300ms",
            "--node-grace=2s");
  }

  private boolean isReady() {
    try (var answer =
        URI.create("http://127.0.0.1:" + probePort + "/readyz").toURL().openStream()) {
      return answer.read() != -1;
    } catch (IOException e) {
      return false;
    }
  }

  private Process start(String... command) {
    try {
      return new ProcessBuilder(command)
          .redirectErrorStream(true)
          .redirectOutput(Redirect.appendTo(home.resolve("operator.log").toFile()))
          .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void kill(Process process) {
    process.destroyForcibly().onExit().join();
  }

  /** Below the range from which outgoing connections take theirs, so it stays free while unused. */
  private static int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(NEXT_PORT.incrementAndGet(), 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException e) {
        assertThat(NEXT_PORT).as("a free port").hasValueLessThan(21_100);
      }
    }
  }
}
