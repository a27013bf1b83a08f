/** Shows how an application on a cluster stands, and follows its plan. */
@NullMarked
package io.stowage.cli.status;

import org.jspecify.annotations.NullMarked;
