/** Says why a plan gives a type its count and its nodes. */
@NullMarked
package io.stowage.cli.explain;

import org.jspecify.annotations.NullMarked;
