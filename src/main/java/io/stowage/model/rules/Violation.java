package io.stowage.model.rules;

import java.util.Locale;

/** A plan breaks a rule. It ends the replay, and never leaves this package. */
final class Violation extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Violation(String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments), null, false, false);
  }
}
