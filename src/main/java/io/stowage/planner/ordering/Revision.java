package io.stowage.planner.ordering;

import io.stowage.model.Type;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The members of one revision of a type. */
final class Revision {
  final Type type;
  final Set<Member> alive = new LinkedHashSet<>();

  /** The revisions that it may never run beside. */
  final List<Revision> excluded = new ArrayList<>();

  /** Those that are in the target. */
  final List<Member> wanted = new ArrayList<>();

  /** Of those alive, how many are not leaving, how many are wired, and how many serve. */
  int staying;

  int wired;
  int serving;

  Revision(Type type) {
    this.type = type;
  }
}
