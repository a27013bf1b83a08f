package io.stowage.planner.placement;

import io.stowage.model.NodeShape;
import io.stowage.model.Type;
import java.util.Optional;

/**
 * A type's instances in one zone, where zones matter to it, or else all of them. Lots are the items
 * of the packing.
 */
record Lot(int index, Type type, Optional<String> zone) {
  boolean belongsOn(NodeShape shape) {
    return zone.isEmpty() || zone.get().equals(shape.zone());
  }
}
