package io.stowage.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedWriter;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;

/**
 * Where a command reads and writes. Results go to {@code out}, and everything else to {@code err}.
 *
 * @param interactive whether a person is watching
 */
public record Terminal(InputStream in, PrintWriter out, PrintWriter err, boolean interactive) {

  static Terminal system() {
    return new Terminal(
        System.in,
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8)),
            true),
        new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
        isTerminal());
  }

  /** Whether to use colour. */
  public boolean colour() {
    return interactive && requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty();
  }

  public void error(String message) {
    err.println("error: " + printable(message));
  }

  public void warn(String message) {
    err.println("warning: " + printable(message));
  }

  /** Keeps text from users' files from steering the terminal. */
  public static String printable(String text) {
    return text.chars().noneMatch(Character::isISOControl) ? text : text.replaceAll("\\p{Cc}", "?");
  }

  /** From Java 22 on there is a console even when output is redirected, and it says which it is. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    if (console == null || "dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }
}
