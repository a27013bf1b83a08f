package io.stowage.planner;

import static io.stowage.planner.TypeBuilder.type;
import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.model.Instance;
import io.stowage.model.Plan;
import io.stowage.model.Step;
import org.junit.jupiter.api.Test;

/** A new revision replaces what must be replaced, and relies on nothing that does not serve. */
class RolloutTest {
  private static Case tiers() {
    return new Case()
        .with(
            type("db").provides("sql"),
            type("api").provides("api").strong("sql", 1),
            type("report").shares("sql"),
            type("lb").weak("api", 0))
        .pool("node", 1, 16)
        .target("api", 1)
        .target("report", 1)
        .target("lb", 1)
        .deployed();
  }

  @Test
  void strongDirectConsumersAreReplacedWithTheirProviderAndOthersStay() {
    Plan plan = tiers().with(type("db").provides("sql").revision("2")).plan();

    assertThat(Case.steps(plan))
        .containsExactly("new db-2", "new api-2", "bind lb-1 api-2", "del api-1", "del db-1");
  }

  @Test
  void aRevisionThatNeverGotReadyIsNoReasonToDeleteTheOneThatServes() {
    Case stuck =
        new Case()
            .with(type("web"))
            .pool("node", 1, 2, 1)
            .node("n", "node")
            .runs("n", "web-1")
            .target("web", 1);
    stuck
        .with(type("web").revision("2"))
        .runs("n", "web-2")
        .health("web-2", Instance.Health.UNREADY);

    assertThat(Case.steps(stuck.with(type("web").revision("3")).plan()))
        .containsExactly("del web-2", "new web-3", "del web-1");
    assertThat(Case.steps(stuck.with(type("web")).plan())).containsExactly("del web-2");
  }

  @Test
  void aChangedContractBringsItsNewProvidersFirstAndDropsTheOldOnesLast() {
    Case running =
        new Case()
            .with(
                type("db").provides("sql"), type("kv").provides("kv"), type("web").strong("sql", 1))
            .pool("node", 1, 8)
            .target("web", 1)
            .deployed();

    Plan plan = running.with(type("web").strong("kv", 1).revision("2")).plan();

    assertThat(Case.steps(plan)).containsExactly("new kv-1", "new web-2", "del web-1", "del db-1");
  }

  @Test
  void aProviderThatIsNotReadyCausesNoChange() {
    assertThat(tiers().health("db-1", Instance.Health.UNREADY).plan().steps()).isEmpty();
  }

  @Test
  void scalingDownDropsAnInstanceThatIsNotReadyFirst() {
    Case running = new Case().with(type("web")).pool("node", 1, 4).target("web", 3).deployed();

    assertThat(Case.steps(running.health("web-2", Instance.Health.UNREADY).target("web", 2).plan()))
        .containsExactly("del web-2");
  }

  @Test
  void aFullProviderIsReplacedRatherThanStagedAround() {
    Case full =
        new Case()
            .with(type("db").provides("sql", 2), type("web").strong("sql", 1))
            .pool("node", 1, 8)
            .target("web", 2)
            .deployed();

    Plan plan = full.with(type("web").strong("sql", 1).revision("2")).plan();

    assertThat(plan.disruptive()).isFalse();
    assertThat(Case.created(plan)).isEqualTo(3);
  }

  @Test
  void aLargeRolloutOntoFullWeakProvidersDoesNotTakeAWaveForEachInstance() {
    TypeBuilder api = type("api").provides("api", 5).weak("sql", 1);
    Case running =
        new Case()
            .with(type("db").provides("sql", 4), api, type("web").strong("api", 2))
            .pool("node", 1, 16)
            .target("web", 1000)
            .deployed();

    Plan plan = running.with(api.revision("2")).plan();

    assertThat(plan.disruptive()).isFalse();
    assertThat(plan.steps().stream().map(Step::wave).distinct().count()).isLessThan(400);
  }

  @Test
  void instancesOfATypeThatIsGoneLeaveConsumersFirst() {
    Plan plan = tiers().without("lb").without("report").without("api").without("db").plan();

    assertThat(Case.steps(plan)).hasSize(4).endsWith("del db-1");
  }
}
