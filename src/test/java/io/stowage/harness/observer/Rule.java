package io.stowage.harness.observer;

/** What must hold in every state of a cluster. */
public enum Rule {
  /** The instances pinned to a node fit in it. */
  ROOM,
  /** {@code dedicated}, {@code maxPerNode} and {@code awayFrom} hold. */
  PLACEMENT,
  /** No other instance provides what one conflicts with, and a singleton never has two pods. */
  CONFLICT,
  /** No provider has more consumers than its capacity. */
  CAPACITY,
  /** An instance is created only once its strong providers are Ready. */
  STRONG_PROVIDERS_FIRST,
  /** A Ready provider is not deleted while a strong consumer needs it. */
  STRONG_PROVIDERS_LAST,
  /** As many instances keep serving as {@link Observer#keepServing} asks. */
  MAKE_BEFORE_BREAK
}
