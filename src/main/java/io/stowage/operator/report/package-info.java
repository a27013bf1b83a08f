/**
 * The reconcilers of types, pools and plans. They only report, mostly from their application's
 * status, and hold back a deletion.
 */
@NullMarked
package io.stowage.operator.report;

import org.jspecify.annotations.NullMarked;
