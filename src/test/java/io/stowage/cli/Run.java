package io.stowage.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stowage.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;

/** One run of the command line, in this JVM. */
public record Run(int status, String out, String err) {

  /** Runs a command line whose arguments hold no spaces. */
  public static Run of(String commandLine, Object... values) {
    return withInput("", commandLine, values);
  }

  public static Run withInput(String stdin, String commandLine, Object... values) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(stdin.getBytes(UTF_8)),
            new PrintWriter(out),
            new PrintWriter(err));
    int status = Main.run(terminal, commandLine.formatted(values).split(" "));
    return new Run(status, out.toString(), err.toString());
  }

  /** The output of a run that must have succeeded. */
  public String result() {
    assertThat(status).as("exit status after: %s", err).isZero();
    return out;
  }

  /** The spec of the plan that was printed as JSON. */
  public JsonNode plan() {
    try {
      return new ObjectMapper().readTree(result()).get("spec");
    } catch (JsonProcessingException e) {
      throw new AssertionError(out, e);
    }
  }

  /** Asserts a failure that prints no result and no stack trace. */
  public void failsWith(int expected, String... mentions) {
    assertThat(err).contains(mentions).doesNotContain("\tat ");
    assertThat(status).isEqualTo(expected);
    assertThat(out).isEmpty();
  }
}
