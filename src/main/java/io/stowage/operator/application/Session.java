package io.stowage.operator.application;

import io.fabric8.kubernetes.api.model.Namespace;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.stowage.api.MicroserviceApplication;
import io.stowage.cluster.Owner;
import io.stowage.operator.Environment;
import io.stowage.operator.kube.Writer;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.MDC;

/**
 * The operator's work on one application. What it keeps between passes only saves time: a new
 * session carries on from the cluster and the application's status.
 */
final class Session {
  private static final Duration CACHE_POLL = Duration.ofMillis(200);

  /** Several times what a pass takes for each instance. */
  private static final Duration REST_PER_INSTANCE = Duration.ofMillis(1).dividedBy(2);

  private final Environment environment;
  private final Owner owner;
  private final ResourceID id;
  private final Writer writer;
  private final InputReader reader = new InputReader();
  private final PlanStore store = new PlanStore();
  private final Planning planning = new Planning(store);
  private final Navigator navigator = new Navigator();
  private final NodeRequests nodes = new NodeRequests();
  private final Execution execution = new Execution();
  private final Reporter reporter = new Reporter();

  Session(Environment environment, Owner owner) {
    this.environment = environment;
    this.owner = owner;
    this.id = new ResourceID(owner.name(), owner.namespace());
    this.writer =
        new Writer(environment.requests(), environment.cache(), environment.settings().clock());
  }

  static Optional<MicroserviceApplication> find(Environment environment, Owner owner) {
    return environment
        .cache()
        .find(MicroserviceApplication.class, owner.namespace(), owner.name())
        .filter(found -> Owner.of(found).equals(owner));
  }

  /** One pass. Returns whether the application is deleted and nothing of it is left to remove. */
  boolean run() {
    MDC.put(Environment.LOG_KEY, owner.toString());
    try {
      if (!writer.caughtUp()) {
        environment.triggers().applications.wake(id, CACHE_POLL);
        return false;
      }
      return find(environment, owner).map(this::run).orElse(false);
    } catch (RuntimeException e) {
      environment.settings().listener().failed(owner);
      throw e;
    } finally {
      MDC.remove(Environment.LOG_KEY);
    }
  }

  private boolean run(MicroserviceApplication application) {
    writer.begin();
    Pass pass = new Pass(environment, application, writer);
    boolean gone = false;
    if (application.isMarkedForDeletion()) {
      planning.cancel();
      gone = Teardown.advance(pass, reporter);
    } else if (!namespaceEnding()) {
      reconcile(pass);
    }
    writer.due().ifPresent(pass::wakeAt);
    environment.triggers().applications.wake(id, Duration.between(environment.now(), pass.wake()));
    return gone;
  }

  /** Nothing can be created there, and the application's own deletion is about to come. */
  private boolean namespaceEnding() {
    return environment
        .cache()
        .find(Namespace.class, null, owner.namespace())
        .filter(Namespace::isMarkedForDeletion)
        .isPresent();
  }

  private void reconcile(Pass pass) {

    if (Lessons.due(pass)) {
      reader.refresh();
    }
    Optional<Inputs> inputs = reader.read(pass).map(declared -> Lessons.learn(pass, declared));
    inputs.ifPresentOrElse(valid -> planning.advance(pass, valid), planning::cancel);
    Progress progress = navigator.locate(pass, inputs, store.current(pass), planning);
    planning.observe(pass, progress);
    nodes.observe(pass, progress);
    environment
        .triggers()
        .rest(id, REST_PER_INSTANCE.multipliedBy(progress.standing().instances().size()));

    if (pass.decided()) {
      // Nothing is acted on before it stands in status, where a successor would find it.
      reader.refresh();
    } else {
      nodes.apply(pass, progress);
      store.prune(pass);
    }
    execution.apply(pass, progress);
    reporter.report(pass, progress, Verdicts.of(pass, progress, planning));
  }

  void end() {
    planning.cancel();
    environment.claims().release(owner);
    environment.triggers().rest(id, Duration.ZERO);
    environment.settings().loads().forget(owner);
    environment.settings().listener().removed(owner);
  }
}
