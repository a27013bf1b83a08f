package io.stowage.operator.kube;

import java.time.Duration;

/** Exponential back-off. */
public final class Delays {
  private static final int MOST_DOUBLINGS = 20;

  private Delays() {}

  public static Duration doubling(Duration first, int doublings, Duration longest) {
    Duration delay = first.multipliedBy(1L << Math.min(Math.max(doublings, 0), MOST_DOUBLINGS));
    return delay.compareTo(longest) < 0 ? delay : longest;
  }
}
