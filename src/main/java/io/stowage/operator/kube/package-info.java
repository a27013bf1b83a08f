/** The operator's reads from and writes to the API server. */
@NullMarked
package io.stowage.operator.kube;

import org.jspecify.annotations.NullMarked;
