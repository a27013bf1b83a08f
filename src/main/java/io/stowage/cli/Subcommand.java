package io.stowage.cli;

import io.stowage.cli.terminal.Terminal;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/** A command below {@code stowage}, which runs on that one's terminal. */
abstract class Subcommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @CommandLine.ParentCommand
  private Main main;

  /** Does the work, and gives the exit status. */
  abstract int run(Terminal terminal) throws InterruptedException;

  @Override
  public final Integer call() throws InterruptedException {
    return run(main.terminal());
  }
}
