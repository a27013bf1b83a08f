/** What all of the planner's phases use: time, names and the way in to OR-Tools. */
package io.stowage.planner.support;
