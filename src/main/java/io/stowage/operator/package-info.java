/**
 * The operator: one reconciler for each kind, on the Java Operator SDK.
 *
 * <p>The application's reconciler does all the work. Those of types, pools and plans only report,
 * mostly from the application's status, and hold back a deletion.
 */
@NullMarked
package io.stowage.operator;

import org.jspecify.annotations.NullMarked;
