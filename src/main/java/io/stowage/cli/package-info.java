/** The commands. Each reads its options, and leaves the work to a package below this one. */
@NullMarked
package io.stowage.cli;

import org.jspecify.annotations.NullMarked;
