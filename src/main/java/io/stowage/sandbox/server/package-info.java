/** The embedded API server: the part of Kubernetes' API semantics that an operator relies on. */
package io.stowage.sandbox.server;
