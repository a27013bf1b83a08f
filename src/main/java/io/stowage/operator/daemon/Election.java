package io.stowage.operator.daemon;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * A replica's candidacy for the Lease {@code stowage}. A leader that cannot renew gives up after
 * two thirds of the lease, so it has stopped before another takes over.
 *
 * @param identity unique to this process, so that a restarted one does not inherit the lease
 */
public record Election(String namespace, String identity, Duration lease) {
  private static final String NAME = "stowage";
  private static final Duration RETRY = Duration.ofSeconds(2);

  /** Stands until the result is cancelled, which releases the lease if it is held. */
  CompletableFuture<?> stand(KubernetesClient client, LeaderCallbacks callbacks) {
    // The elector would retry for ever, and quietly, where the lease cannot even be read.
    client.leases().inNamespace(namespace).withName(NAME).get();
    return client
        .leaderElector()
        .withConfig(
            new LeaderElectionConfigBuilder()
                .withName(NAME)
                .withLock(new LeaseLock(namespace, NAME, identity))
                .withLeaseDuration(lease)
                .withRenewDeadline(lease.multipliedBy(2).dividedBy(3))
                .withRetryPeriod(RETRY)
                .withReleaseOnCancel()
                .withLeaderCallbacks(callbacks)
                .build())
        .build()
        .start();
  }
}
