/** The demo, which is the only part of the program that uses the sandbox. */
package io.stowage.cli.demo;
