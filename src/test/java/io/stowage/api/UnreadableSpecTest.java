package io.stowage.api;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class UnreadableSpecTest {
  private final KubernetesSerialization json = new KubernetesSerialization();

  @Test
  void theSpecStaysOutOfTheLog() {
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    Logger fabric8 = (Logger) LoggerFactory.getLogger("io.fabric8.kubernetes.model");
    log.start();
    fabric8.addAppender(log);
    try {
      json.asJson(json.unmarshal("{\"spec\":{\"replicas\":\"many\"}}", MicroserviceType.class));
    } finally {
      fabric8.detachAppender(log);
    }
    assertThat(log.list).isEmpty();
  }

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
