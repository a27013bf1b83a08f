package io.stowage.model;

import java.math.BigDecimal;

/**
 * An interface that a type requires, with every default resolved.
 *
 * @param min the least number of distinct providers
 */
public record Requirement(
    String iface,
    Strength strength,
    int min,
    Mode binding,
    Preference prefer,
    BigDecimal callsPerRequest) {

  /** Strong bindings are made with the consumer and never change; weak ones come and go. */
  public enum Strength {
    STRONG,
    WEAK
  }

  /** Direct bindings name their providers; a Shared requirement only counts them. */
  public enum Mode {
    DIRECT,
    SHARED
  }

  /** Exactly {@code min} providers, near ones first, or as many as capacities allow. */
  public enum Preference {
    LOCAL,
    MOST
  }

  public boolean strong() {
    return strength == Strength.STRONG;
  }

  public boolean direct() {
    return binding == Mode.DIRECT;
  }

  public boolean most() {
    return prefer == Preference.MOST;
  }
}
