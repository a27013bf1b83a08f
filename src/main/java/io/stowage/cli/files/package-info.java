/** Reads users' files, however they were saved. */
@NullMarked
package io.stowage.cli.files;

import org.jspecify.annotations.NullMarked;
