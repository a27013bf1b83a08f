package io.stowage.operator;

import io.stowage.operator.application.Claims;
import io.stowage.operator.kube.Cache;
import io.stowage.operator.kube.Requests;
import io.stowage.operator.status.Events;
import java.time.Instant;
import java.util.concurrent.Executor;

/** What all reconcilers share. */
public record Environment(
    Settings settings,
    Cache cache,
    Requests requests,
    Events events,
    Triggers triggers,
    Claims claims,
    Executor solvers) {

  /** Under this key the logging context names the application. */
  public static final String LOG_KEY = "application";

  public Instant now() {
    return settings.clock().instant();
  }
}
