package io.stowage.model;

import java.util.Set;

/**
 * What a node offers this application.
 *
 * @param room its allocatable resources, pods included, less what others' pods take
 * @param zone empty if it has none
 * @param barred types that may not be created on it; instances that are there may stay
 */
public record NodeShape(Resources room, String zone, Set<String> barred) {
  public NodeShape {
    barred = Set.copyOf(barred);
  }

  public boolean admits(Type type) {
    return !barred.contains(type.name());
  }

  public static NodeShape of(Resources room) {
    return new NodeShape(room, "", Set.of());
  }
}
