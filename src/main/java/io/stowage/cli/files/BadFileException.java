package io.stowage.cli.files;

import java.util.List;

/** A file cannot be read. Each line names the place, the cause and the remedy. */
public final class BadFileException extends RuntimeException {
  private final List<String> lines;

  public BadFileException(List<String> lines) {
    super(String.join("\n", lines));
    this.lines = List.copyOf(lines);
  }

  public BadFileException(String place, String message) {
    this(List.of(place + ": " + message));
  }

  public List<String> lines() {
    return lines;
  }
}
