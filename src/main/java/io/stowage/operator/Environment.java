package io.stowage.operator;

import io.stowage.operator.kube.Cache;
import io.stowage.operator.kube.Requests;
import io.stowage.operator.status.Events;
import java.time.Instant;
import java.util.concurrent.Executor;

/** What all reconcilers share. */
record Environment(
    Settings settings,
    Cache cache,
    Requests requests,
    Events events,
    Triggers triggers,
    Claims claims,
    Executor solvers) {

  Instant now() {
    return settings.clock().instant();
  }
}
