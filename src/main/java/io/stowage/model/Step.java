package io.stowage.model;

import java.util.List;

/** One action of a plan. The steps of one wave are safe in any order, or all at once. */
public sealed interface Step {
  int wave();

  /** Creates an instance on a node, with all its strong Direct bindings. */
  record New(int wave, Instance instance, Node node, List<Binding> bindings) implements Step {
    public New {
      bindings = List.copyOf(bindings);
    }
  }

  /** Removes an instance and every binding that it is part of. */
  record Del(int wave, String instance) implements Step {}

  /** Adds a weak Direct binding. */
  record Bind(int wave, Binding binding) implements Step {}

  /** Removes a weak Direct binding. */
  record Unbind(int wave, Binding binding) implements Step {}
}
