package io.stowage.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.harness.RealClusterOnly;
import io.stowage.harness.Scenario;
import io.stowage.harness.TestCluster;
import io.stowage.harness.observer.Observer.Violation;
import io.stowage.harness.observer.Rule;
import io.stowage.soak.Faults.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Rounds of random faults, each followed by a pause in which the application must come right. Set
 * {@code stowage.soak.faults} and {@code stowage.soak.seed} for a longer or another run.
 */
@Scenario
@RealClusterOnly
class SoakTest {
  private static final Logger LOG = LoggerFactory.getLogger(SoakTest.class);
  private static final int FAULTS = Integer.getInteger("stowage.soak.faults", 30);
  private static final int ROUND = 50;
  private static final int LONGEST_GAP_MILLIS = 700;

  /** Far more than caches take to warm up, and far less than keeping each pass's state would. */
  private static final long MOST_GROWTH = 8 << 20;

  private final Random random = new Random(Long.getLong("stowage.soak.seed", 1));

  @Test
  void faultsBreakNoRuleAndLeaveNothingBehind(TestCluster cluster) throws Exception {
    Shop shop = new Shop(cluster);
    cluster.startAutoscaler(Duration.ofMillis(200), Duration.ofSeconds(2));
    cluster.kubelet().startDelay(pod -> true, Duration.ofMillis(100));
    cluster.kubelet().stopDelay(Duration.ofMillis(100));
    Processes processes = cluster.closeAfter(new Processes(cluster));
    Faults faults = new Faults(cluster, shop, processes, random);
    awaitRest(cluster, shop, processes);

    List<Kind> kinds = draw();
    List<Long> heap = new ArrayList<>();
    for (int done = 0; done < kinds.size(); done += ROUND) {
      List<Kind> round = kinds.subList(done, Math.min(done + ROUND, kinds.size()));
      for (Kind kind : round) {
        LOG.debug("{}", kind);
        faults.inject(kind);
        Thread.sleep(random.nextInt(LONGEST_GAP_MILLIS));
      }
      faults.mendNodes();
      awaitRest(cluster, shop, processes);
      if (round.contains(Kind.KILL_OPERATOR)) {
        heap.clear();
      }
      heap.add(processes.liveHeap());
      LOG.info(
          "at rest after {} faults; the heap since the last kill: {}", done + round.size(), heap);
    }

    List<Violation> violations = cluster.observer().violations();
    LOG.info("faults explain {} violations", violations.stream().filter(faults::explain).count());
    cluster.observer().excuse(Rule.values());
    assertThat(violations).filteredOn(violation -> !faults.explain(violation)).isEmpty();
    assertThat(heap.get(heap.size() - 1) - heap.get(0))
        .as("the heap's growth")
        .isLessThan(MOST_GROWTH);
  }

  /** Every kind comes at least once. Kills keep to the first rounds, so that a leak can show. */
  private List<Kind> draw() {
    List<Kind> weighted =
        Stream.of(Kind.values())
            .flatMap(kind -> Collections.nCopies(kind.weight, kind).stream())
            .toList();
    List<Kind> kinds = new ArrayList<>(List.of(Kind.values()));
    Collections.shuffle(kinds, random);
    while (kinds.size() < FAULTS) {
      Kind kind = weighted.get(random.nextInt(weighted.size()));
      if (kind != Kind.KILL_OPERATOR || kinds.size() < FAULTS * 2 / 5) {
        kinds.add(kind);
      }
    }
    return kinds;
  }

  private static void awaitRest(TestCluster cluster, Shop shop, Processes processes) {
    AtomicReference<AssertionError> fault = new AtomicReference<>();
    try {
      cluster.await(
          "the application to come right",
          () -> {
            processes.isAlive();
            try {
              Audit.check(cluster, shop);
              return true;
            } catch (AssertionError e) {
              fault.set(e);
              return false;
            }
          });
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + fault.get(), e);
    }
  }
}
