/**
 * Phase 1: how many instances of each type, and on which nodes, with a proven bound on the cost.
 */
package io.stowage.planner.placement;
