package io.stowage.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.harness.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@org.junit.jupiter.api.condition.EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
class CompletionCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"exp,explain", "status --wa,--watch", "plan -o sv,svg", "explain --clu,--cluster"})
  void bashCompletesCommandsOptionsAndValues(String typed, String offered) throws IOException {
    Path script =
        Files.writeString(folder.resolve("completion"), Run.of("completion bash").result());
    String press =
        """
        source "$1"; COMP_LINE="stowage $2"; COMP_WORDS=($COMP_LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _complete_stowage 2> /dev/null; echo "${COMPREPLY[@]}"
        """;
    assertThat(
            Programs.run(Map.of(), "bash", "-c", press, "bash", script.toString(), typed)
                .orFail()
                .strip())
        .isEqualTo(offered);
  }
}
