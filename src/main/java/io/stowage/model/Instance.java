package io.stowage.model;

/**
 * One copy of a type on a node.
 *
 * @param type the revision that it was made from. For a current instance that is the problem's own
 *     type; an outdated one, or one whose type is gone, carries what was recorded of it.
 */
public record Instance(String name, Type type, String node, Health health) {

  /** How an instance stands at the start of a plan. In a target every instance is ready. */
  public enum Health {
    READY,
    /** Starting or failing. It may stay, but nothing may rely on it unless it does. */
    UNREADY,
    /**
     * Being deleted, or gone with its node. It meets nobody's requirement and must go, but takes
     * room and conflicts until it has.
     */
    LEAVING
  }

  public Instance(String name, Type type, String node) {
    this(name, type, node, Health.READY);
  }
}
