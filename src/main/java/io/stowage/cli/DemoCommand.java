package io.stowage.cli;

import io.stowage.cli.demo.Demo;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

/** {@code stowage demo}. */
@Command(
    name = "demo",
    description =
        "Runs the operator on a cluster inside this process, and shows it deploy and grow the"
            + " paper's email pipeline. It touches no real cluster.")
final class DemoCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @ParentCommand
  private Main main;

  @Override
  public Integer call() {
    if (Main.class.getResource("/io/stowage/sandbox/EmbeddedCluster.class") == null) {
      main.terminal().error("the image has no demo; run it from a checkout or from the archive");
      return Exit.BAD_INPUT;
    }
    Demo.run(main.terminal().out());
    return Exit.DONE;
  }
}
