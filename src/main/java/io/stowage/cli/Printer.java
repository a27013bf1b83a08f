package io.stowage.cli;

/** Writes lines of a result. They have colour only on a terminal, and never steer it. */
public record Printer(Terminal terminal) {
  /** How a line looks on a terminal. */
  public enum Style {
    PLAIN(""),
    BOLD("1"),
    RED("31"),
    GREEN("32"),
    YELLOW("33");

    private final String code;

    Style(String code) {
      this.code = code;
    }
  }

  public void line(String text) {
    line(text, Style.PLAIN);
  }

  public void heading(String text) {
    line(text, Style.BOLD);
  }

  public void line(String text, Style style) {
    String plain = Terminal.printable(text);
    boolean styled = style != Style.PLAIN && terminal.colour();
    terminal
        .out()
        .print((styled ? "\u001b[" + style.code + "m" + plain + "\u001b[0m" : plain) + "\n");
  }
}
