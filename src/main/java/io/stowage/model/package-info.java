/** Types, pools, configurations and plans. Depends on the JDK alone. */
package io.stowage.model;
