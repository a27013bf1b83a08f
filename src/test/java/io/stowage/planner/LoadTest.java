package io.stowage.planner;

import static io.stowage.planner.TypeBuilder.type;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.stowage.model.InvalidInputException;
import io.stowage.model.Plan;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Load at the entry sizes every tier. */
class LoadTest {
  private static Case with(TypeBuilder... types) {
    return new Case().with(types).pool("node", 1, 1);
  }

  @ParameterizedTest
  @CsvSource({"100, 0, 1, 4", "100.001, 0, 2, 5", "1000, 10, 11, 44", "0.001, 0, 1, 1"})
  void countsAreExact(String rate, int headroom, int front, int back) {
    Case chain =
        with(type("front").carries("in", 100).calls("out", "2"), type("back").carries("out", 50));

    assertThat(chain.load("in", rate).headroom(headroom).plan().target().counts())
        .isEqualTo(Map.of("front", front, "back", back));
  }

  @Test
  void aCycleThatLosesRequestsIsALinearSystem() {
    Case cycle =
        with(
            type("a").carries("a", 100).calls("b", "1"),
            type("b").carries("b", 100).calls("a", "0.75"));

    Plan plan = cycle.load("a", "100").plan();

    assertThat(plan.target().counts()).isEqualTo(Map.of("a", 4, "b", 4));
    assertThat(plan.demand().rates().get("b")).isEqualByComparingTo("400");
  }

  @Test
  void aCycleThatKeepsThemIsAnErrorOnlyUnderLoad() {
    Case cycle =
        with(
            type("a").carries("a", 100).calls("b", "2"), type("b").provides("b").calls("a", "0.5"));

    assertThat(cycle.load("a", "0").plan().steps()).isEmpty();
    assertThatThrownBy(cycle.load("a", "1")::plan)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("b -> a -> b", "callsPerRequest");
  }

  @Test
  void theCarrierIsChosenByAllThatItsCallsCost() {
    Case choice =
        with(
            type("thin").carries("in", 400).calls("db", "1"),
            type("fat").carries("in", 100),
            type("db").carries("db", 50));

    assertThat(choice.load("in", "400").plan().target().counts()).isEqualTo(Map.of("fat", 4));
  }

  @Test
  void aCappedCarrierIsTakenOnlyIfNoneCanCarryItAll() {
    Case choice =
        with(type("capped").carries("in", 100).maxInstances(2), type("open").carries("in", 100))
            .load("in", "500");

    assertThat(choice.plan().target().counts()).isEqualTo(Map.of("open", 5));
    Plan plan = choice.with(type("open").carries("in", 100).cpu(9)).plan();
    assertThat(plan.target().counts()).isEqualTo(Map.of("capped", 2));
    assertThat(plan.warnings())
        .singleElement()
        .asString()
        .contains("needs 5", "capped", "maxInstances");
  }

  @Test
  void throughputBehindStrongDirectBindingsGetsAWarning() {
    Case direct =
        with(type("front").carries("in", 100).strong("out", 1), type("back").carries("out", 10));

    assertThat(direct.load("in", "50").plan().warnings())
        .singleElement()
        .asString()
        .contains("front", "out", "only new consumers");
  }

  @Test
  void oneCarrierTakesOverFromAnotherWithoutLosingThroughput() {
    Case running =
        new Case()
            .with(type("slow").carries("in", 100))
            .pool("node", 1, 1, 5)
            .load("in", "400")
            .deployed();

    Plan plan = running.with(type("fast").carries("in", 200)).plan();

    int throughput = 400;
    for (String step : Case.steps(plan)) {
      throughput += step.startsWith("new fast") ? 200 : -100;
      assertThat(throughput).isGreaterThanOrEqualTo(400);
    }
    assertThat(plan.target().counts()).isEqualTo(Map.of("fast", 2));
    assertThat(Case.created(plan)).isEqualTo(2);
  }
}
