package io.stowage.cli.terminal;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;

/** Shows a person how work that takes a while is going, on one line that is wiped at the end. */
public final class ProgressLine implements AutoCloseable {
  private static final String WIPE = "\r\u001b[K";

  private final Terminal terminal;
  private final long began = System.nanoTime();
  private final Timer timer = new Timer("progress", true);
  private String state;
  private boolean closed;

  public ProgressLine(Terminal terminal, String state) {
    this.state = state;
    this.terminal = terminal;
    if (terminal.progress()) {
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              draw();
            }
          },
          1000,
          200);
    }
  }

  public synchronized void show(String now) {
    state = now;
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    if (terminal.progress()) {
      terminal.err().append(WIPE).flush();
    }
  }

  private synchronized void draw() {
    if (!closed) {
      terminal
          .err()
          .append(WIPE + Duration.ofNanos(System.nanoTime() - began).toSeconds() + "s: " + state)
          .flush();
    }
  }
}
