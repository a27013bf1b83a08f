/** The operator: one reconciler for each kind, on the Java Operator SDK, and what they share. */
@NullMarked
package io.stowage.operator;

import org.jspecify.annotations.NullMarked;
