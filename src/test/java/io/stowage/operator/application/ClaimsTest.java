package io.stowage.operator.application;

import static org.assertj.core.api.Assertions.assertThat;

import io.stowage.api.MicroserviceApplication;
import io.stowage.cluster.Declarations;
import io.stowage.cluster.Owner;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClaimsTest {
  private static final Owner SHOP = new Owner("default", "shop", "1");
  private static final Claims.Claim CLAIM =
      new Claims.Claim(
          new Declarations(new MicroserviceApplication(), Map.of(), Map.of()),
          List.of(),
          Map.of(),
          false);

  private final Claims claims = new Claims();

  @Test
  void aCancelledSolveClaimsNothing() {
    claims.commit(SHOP, CLAIM, 0, () -> true, () -> true);

    assertThat(claims.commits()).isZero();
  }

  @Test
  void aClaimMustStillFitOnlyIfAnotherCameSinceItsSolveBegan() {
    assertThat(claims.commit(SHOP, CLAIM, 0, () -> false, () -> false)).isTrue();
    assertThat(claims.commit(SHOP, CLAIM, 0, () -> false, () -> false)).isFalse();
    assertThat(claims.commit(SHOP, CLAIM, 0, () -> true, () -> false)).isTrue();
  }
}
