package io.stowage.operator.daemon;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A replica's candidacy for the Lease {@code stowage}. A leader that cannot renew gives up after
 * two thirds of the lease, so it has stopped before another takes over.
 *
 * @param identity unique to this process, so that a restarted one does not inherit the lease
 */
public record Election(String namespace, String identity, Duration lease) {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);
  private static final String NAME = "stowage";
  private static final Duration RETRY = Duration.ofSeconds(2);

  /** Stands for election. Running the result withdraws, and releases the lease if it is held. */
  Runnable stand(KubernetesClient client, LeaderCallbacks callbacks) {
    // The elector would retry for ever where the lease cannot even be read.
    client.leases().inNamespace(namespace).withName(NAME).get();
    Duration deadline = lease.multipliedBy(2).dividedBy(3);
    LeaderElector elector =
        client
            .leaderElector()
            .withConfig(
                new LeaderElectionConfigBuilder()
                    .withName(NAME)
                    .withLock(new ExpiringLock(this, deadline, callbacks::onStopLeading))
                    .withLeaseDuration(lease)
                    .withRenewDeadline(deadline)
                    .withRetryPeriod(RETRY)
                    .withLeaderCallbacks(callbacks)
                    .build())
            .build();
    CompletableFuture<?> standing = elector.start();
    return () -> {
      standing.cancel(true);
      try {
        elector.release();
      } catch (KubernetesClientException e) {
        LOG.warn("the lease was not released and will run out: {}", e.getMessage());
      }
    };
  }

  /** The elector looks at its deadline only between requests, and one that hangs may outlast it. */
  private static final class ExpiringLock extends LeaseLock {
    private final Duration deadline;
    private final Runnable onExpiry;
    private volatile long renewedAt;

    ExpiringLock(Election election, Duration deadline, Runnable onExpiry) {
      super(election.namespace(), NAME, election.identity());
      this.deadline = deadline;
      this.onExpiry = onExpiry;
    }

    @Override
    public synchronized void create(KubernetesClient client, LeaderElectionRecord record) {
      renew(() -> super.create(client, record));
    }

    @Override
    public synchronized void update(KubernetesClient client, LeaderElectionRecord record) {
      renew(() -> super.update(client, record));
    }

    private void renew(Runnable write) {
      long sent = System.nanoTime();
      write.run();
      renewedAt = sent;
      long left = sent + deadline.toNanos() - System.nanoTime();
      CompletableFuture.delayedExecutor(left, TimeUnit.NANOSECONDS)
          .execute(
              () -> {
                if (renewedAt == sent) {
                  onExpiry.run();
                }
              });
    }
  }
}
