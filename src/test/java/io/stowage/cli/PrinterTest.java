package io.stowage.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class PrinterTest {
  private static String print(boolean interactive) {
    StringWriter out = new StringWriter();
    PrintWriter writer = new PrintWriter(out);
    new Printer(new Terminal(InputStream.nullInputStream(), writer, writer, interactive))
        .line("a\u001b[2Jb", Printer.Style.RED);
    return out.toString();
  }

  @Test
  void aPipeGetsNoColour() {
    assertThat(print(false)).isEqualTo("a?[2Jb\n");
  }

  @Test
  void aTerminalGetsColourButNoneOfTheTextsOwnCodes() {
    assumeTrue(System.getenv("NO_COLOR") == null);
    assertThat(print(true)).isEqualTo("\u001b[31ma?[2Jb\u001b[0m\n");
  }
}
