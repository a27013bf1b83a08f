/** The options that commands share, and the problem that they name in files or in a cluster. */
@NullMarked
package io.stowage.cli.input;

import org.jspecify.annotations.NullMarked;
