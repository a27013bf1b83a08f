package io.stowage.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import org.junit.jupiter.api.Test;

class UnreadableSpecTest {
  private final KubernetesSerialization json = new KubernetesSerialization();

  @Test
  void theObjectIsStillReadAndACopyLosesNothing() {
    String spec = "\"spec\":{\"provides\":[{\"port\":99999999999}]}";
    MicroserviceType copy =
        json.clone(
            json.unmarshal(
                "{\"metadata\":{\"name\":\"web\"}," + spec + "}", MicroserviceType.class));

    assertThat(copy.getSpec()).isNull();
    assertThat(copy.specError()).get().asString().contains("spec.provides[0].port", "99999999999");
    assertThat(json.asJson(copy)).contains(spec).containsOnlyOnce("spec");
  }
}
