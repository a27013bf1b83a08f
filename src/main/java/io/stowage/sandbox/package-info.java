/**
 * An embedded cluster for the demo and the tests, and the stand-ins for a kubelet and a node
 * autoscaler that also serve a real control plane.
 */
package io.stowage.sandbox;
