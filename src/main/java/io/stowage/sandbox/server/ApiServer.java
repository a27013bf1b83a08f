package io.stowage.sandbox.server;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.mockwebserver.Context;
import io.fabric8.mockwebserver.MockWebServer;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Fabric8's mock API server in front of a store. It has no authentication: loopback only. */
public final class ApiServer implements AutoCloseable {
  // Held because the JDK forgets the level of a logger that nobody refers to.
  private static final Logger MOCK_LOG = Logger.getLogger("io.fabric8.mockwebserver");

  private final InetAddress loopback = InetAddress.getLoopbackAddress();
  private final ExecutorService sender = Executors.newSingleThreadExecutor();
  private final KubernetesMockServer server;

  public ApiServer(Store store) {
    MOCK_LOG.setLevel(Level.SEVERE);
    MockWebServer web = new MockWebServer();
    web.setHttp2ClearTextEnabled(false);
    server =
        new KubernetesMockServer(
            new Context(), web, new HashMap<>(), new RestDispatcher(store, sender), false);
    server.init(loopback, 0);
  }

  /** A client's settings. None comes from the environment, which may name a real cluster. */
  public Config config() {
    return new ConfigBuilder(Config.empty())
        .withMasterUrl(server.url("/"))
        .withNamespace("default")
        .withHttp2Disable(true)
        .build();
  }

  @Override
  public void close() {
    server.destroy();
    sender.shutdownNow();
  }
}
