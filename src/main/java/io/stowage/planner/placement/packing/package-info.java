/**
 * Packs given numbers of items into priced bins, with a proven bound. It knows whole numbers only:
 * nothing of types, requirements or what runs.
 */
package io.stowage.planner.placement.packing;
