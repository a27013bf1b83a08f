/** Stand-ins for the controller manager and the scheduler. */
package io.stowage.sandbox.controllers;
