/** Prints plans, for people and for programs. */
@NullMarked
package io.stowage.cli.plan;

import org.jspecify.annotations.NullMarked;
