package io.stowage.cli;

import io.stowage.planner.Budget;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Shows a person how a search that takes a while is going, on one line that is wiped at the end.
 */
final class ProgressLine implements Consumer<Budget.Progress>, AutoCloseable {
  private static final String WIPE = "\r\u001b[K";

  private final Terminal terminal;
  private final long began = System.nanoTime();
  private final java.util.Timer timer = new java.util.Timer("progress", true);
  private String state = "no plan yet";
  private boolean closed;

  ProgressLine(Terminal terminal) {
    this.terminal = terminal;
    if (terminal.interactive()) {
      timer.schedule(
          new java.util.TimerTask() {
            @Override
            public void run() {
              draw();
            }
          },
          1000,
          200);
    }
  }

  @Override
  public synchronized void accept(Budget.Progress progress) {
    state =
        "best cost "
            + Numbers.cost(progress.cost())
            + ", lower bound "
            + Numbers.cost(progress.lowerBound());
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    if (terminal.interactive()) {
      terminal.err().append(WIPE).flush();
    }
  }

  private synchronized void draw() {
    if (!closed) {
      terminal
          .err()
          .append(
              WIPE
                  + "Searching for "
                  + Duration.ofNanos(System.nanoTime() - began).toSeconds()
                  + "s: "
                  + state)
          .flush();
    }
  }
}
