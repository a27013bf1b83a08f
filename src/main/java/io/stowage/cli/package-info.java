/** The commands and their output. */
@NullMarked
package io.stowage.cli;

import org.jspecify.annotations.NullMarked;
