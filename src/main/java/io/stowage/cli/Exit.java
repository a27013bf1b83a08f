package io.stowage.cli;

/** The exit statuses. */
final class Exit {
  static final int DONE = 0;

  /** No plan exists, or the plan is wrong. */
  static final int NO = 1;

  static final int BAD_INPUT = 2;
  static final int TIMED_OUT = 3;

  /** A fault in Stowage itself, which must not be taken for an answer. */
  static final int BUG = 70;

  private Exit() {}
}
