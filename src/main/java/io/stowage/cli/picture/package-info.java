/** Draws plans: their nodes and their dependency graph, as SVG and for Graphviz. */
@NullMarked
package io.stowage.cli.picture;

import org.jspecify.annotations.NullMarked;
