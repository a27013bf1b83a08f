package io.stowage.planner;

import static io.stowage.planner.Case.cost;
import static io.stowage.planner.TypeBuilder.type;
import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.model.NodeShape;
import io.stowage.model.Plan;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Make before break is given up only where it is forced, or allowed and cheaper. */
class DisruptionTest {
  private static Case singletonOnADearNode() {
    return new Case()
        .with(type("leader").singleton("lock"))
        .pool("dear", 10, 4)
        .pool("cheap", 2, 4)
        .node("d", "dear")
        .runs("d", "leader-1")
        .target("leader", 1);
  }

  @Test
  void aSingletonStaysAndThePlanSaysWhatThatCosts() {
    Plan plan = singletonOnADearNode().plan();

    assertThat(plan.steps()).isEmpty();
    assertThat(plan.withheldSaving()).isEqualTo(cost(8));
  }

  @Test
  void withDisruptionAllowedItGoesBeforeItComes() {
    Plan plan = singletonOnADearNode().policy(true, 0, true).plan();

    assertThat(Case.steps(plan)).containsExactly("del leader-1", "new leader-2");
    assertThat(plan.disruptive()).isTrue();
  }

  @Test
  void aSingletonsUpdateTakesDownItsStrongConsumersAndNoOthers() {
    Case running =
        new Case()
            .with(
                type("leader").singleton("lock"),
                type("web").shares("lock"),
                type("ui").calls("lock", "1"),
                type("other"))
            .pool("node", 1, 8)
            .target("web", 1)
            .target("ui", 1)
            .target("other", 1)
            .deployed();

    Plan plan = running.with(type("leader").singleton("lock").revision("2")).plan();

    assertThat(Case.steps(plan))
        .containsExactly("del web-1", "del leader-1", "new leader-2", "new web-2");
    assertThat(plan.disruptive()).isTrue();
  }

  @Test
  void aClaimIsNeverHeldTwice() {
    Case running =
        new Case().with(type("db").claims("data")).pool("node", 1, 4).target("db", 1).deployed();

    assertThat(Case.steps(running.with(type("db").claims("data").revision("2")).plan()))
        .containsExactly("del db-1", "new db-2");
    assertThat(running.target("db", 2).cause()).contains("db mounts the claim data");
  }

  private static Case fullNodesThatMustTrade() {
    return new Case()
        .with(type("big").cpu(3), type("small").cpu(2), type("filler").cpu(2))
        .pool("three", 1, 3, 1)
        .pool("four", 1, 4, 1)
        .node("a", "four")
        .node("b", "three")
        .runs("a", "big-1")
        .runs("b", "small-1")
        .target("big", 1)
        .target("small", 1)
        .target("filler", 1);
  }

  @Test
  void instancesThatTradePlacesAreStagedOnASpareNode() {
    Plan plan = fullNodesThatMustTrade().pool("spare", 10, 4).plan();

    assertThat(plan.cost()).isEqualTo(cost(2));
    assertThat(plan.disruptive()).isFalse();
    assertThat(Case.created(plan)).isEqualTo(4);
    assertThat(plan.target().nodes()).containsOnlyKeys("a", "b");
  }

  @Test
  void aTargetOutOfReachGivesWayToADearerOne() {
    Plan plan =
        fullNodesThatMustTrade()
            .with(type("filler").cpu(1.5))
            .pool("tiny", 5, 1, List.of(NodeShape.of(Case.cpus(1).with("cpu", 1500))))
            .plan();

    assertThat(Case.steps(plan)).containsExactly("new filler-1");
    assertThat(plan.cost()).isEqualTo(cost(7));
    assertThat(plan.withheldSaving()).isEqualTo(cost(5));
  }

  @Test
  void aRolloutWithNoRoomAtAllLosesOneInstanceAtATime() {
    Case full = new Case().with(type("web")).pool("node", 1, 3, 1).target("web", 3).deployed();

    Plan plan = full.with(type("web").revision("2")).plan();

    assertThat(plan.disruptive()).isTrue();
    assertThat(Case.steps(plan))
        .extracting(step -> step.substring(0, 3))
        .containsExactly("del", "new", "del", "new", "del", "new");
  }
}
