/**
 * What a command writes to: its streams, its exit status, and lines, tables and numbers for people.
 */
@NullMarked
package io.stowage.cli.terminal;

import org.jspecify.annotations.NullMarked;
