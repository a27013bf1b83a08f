/** Phase 3: the steps from the start to a target, in waves, making before breaking. */
package io.stowage.planner.ordering;
