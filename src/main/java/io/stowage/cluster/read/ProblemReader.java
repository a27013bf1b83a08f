package io.stowage.cluster.read;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.node.v1.RuntimeClass;
import io.stowage.api.Api;
import io.stowage.api.ApplicationSpec;
import io.stowage.api.MicroserviceApplication;
import io.stowage.api.MicroserviceType;
import io.stowage.api.NodePool;
import io.stowage.api.RequiredInterface;
import io.stowage.api.TypeSpec;
import io.stowage.model.Contract;
import io.stowage.model.Limits;
import io.stowage.model.Load;
import io.stowage.model.Policy;
import io.stowage.model.Problem;
import io.stowage.model.Provision;
import io.stowage.model.Requirement;
import io.stowage.model.Type;
import io.stowage.model.WellFormed;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Reads one application's problem from the objects of a cluster or of some files. */
public final class ProblemReader {
  private final MicroserviceApplication application;
  private final Snapshot snapshot;
  private final Errors errors = new Errors();
  private final List<MicroserviceType> types;
  private final Interfaces interfaces;
  private final Map<String, Workload> pods = new TreeMap<>();
  private final Fleet fleet;

  private ProblemReader(MicroserviceApplication application, Snapshot snapshot, Instant now) {
    this.application = application;
    this.snapshot = snapshot;
    errors.addAll(Validation.of(application));
    errors.throwIfAny();
    types = Selection.types(application, snapshot.all(MicroserviceType.class));
    List<NodePool> pools = Selection.pools(application, snapshot.all(NodePool.class));
    types.forEach(type -> errors.addAll(Validation.of(type)));
    pools.forEach(pool -> errors.addAll(Validation.of(pool)));
    errors.throwIfAny();
    new References(application, types, snapshot, errors).check();
    errors.throwIfAny();
    interfaces = Interfaces.of(types);
    Map<String, Admission> admissions = new TreeMap<>();
    for (MicroserviceType type : types) {
      Workload pod = workload(type);
      pods.put(pod.name(), pod);
      admissions.put(
          pod.name(), new Admission(pod, type.getSpec().placement().dedicated(), snapshot));
    }
    fleet = new Fleet(pools, admissions, new Tenants(application, snapshot, now), snapshot, errors);
  }

  /**
   * The problem. It lists every node: those outside the application's pools are closed, and room is
   * what is left by all pods but the application's own. Loads are the declared rates.
   *
   * @param now decides which pods are old enough to keep their node up
   * @throws InvalidInputException with all that is wrong
   */
  public static Problem read(MicroserviceApplication application, Snapshot snapshot, Instant now) {
    return new ProblemReader(application, snapshot, now).problem();
  }

  /**
   * What the model does not keep of the scheduler's rules: why the types that a cause of
   * infeasibility names are barred from nodes. One sentence for each type and reason.
   */
  public static List<String> obstacles(
      MicroserviceApplication application, Snapshot snapshot, Instant now, String cause) {
    ProblemReader reader = new ProblemReader(application, snapshot, now);
    Set<String> words = new HashSet<>(Arrays.asList(cause.split("[^a-z0-9-]+")));
    List<String> sentences = new ArrayList<>();
    for (MicroserviceType type : reader.types) {
      String name = type.getMetadata().getName();
      if (words.contains(name)) {
        reader
            .fleet
            .obstacles(name)
            .forEach(
                (why, places) ->
                    sentences.add(
                        name + " cannot run on " + Spelling.list(places) + ": " + why + "."));
        for (RequiredInterface required : type.getSpec().requires()) {
          if (words.contains(required.name())
              && !reader.interfaces.names().contains(required.name())) {
            Spelling.nearest(required.name(), reader.interfaces.names())
                .ifPresent(
                    meant ->
                        sentences.add(
                            name
                                + " requires "
                                + Spelling.quote(required.name())
                                + "; did you mean "
                                + Spelling.quote(meant)
                                + "?"));
          }
        }
      }
    }
    return sentences;
  }

  private Problem problem() {
    ApplicationSpec spec = application.getSpec();
    Map<String, Integer> targets = new TreeMap<>();
    Map<String, Type> modelled = new TreeMap<>();
    for (MicroserviceType type : types) {
      String name = type.getMetadata().getName();
      int least = Math.max(spec.targets().getOrDefault(name, 0), type.getSpec().replicas());
      if (least > 0) {
        targets.put(name, least);
      }
      modelled.put(name, type(type, least));
    }
    errors.throwIfAny();
    Map<String, BigDecimal> rates = new TreeMap<>();
    spec.loads()
        .forEach(load -> rates.put(load.name(), requireNonNullElse(load.rate(), BigDecimal.ZERO)));
    Problem problem =
        new Problem(
            application.getMetadata().getName(),
            modelled,
            fleet.pools(),
            fleet.nodes(),
            targets,
            new Load(rates, spec.scaling().headroomPercent()),
            new Policy(
                spec.moves().enabled(), spec.moves().minSavingsPercent(), spec.allowDisruption()),
            Set.of());
    WellFormed.check(problem);
    return problem;
  }

  private Workload workload(MicroserviceType type) {
    String name = type.getMetadata().getName();
    PodTemplateSpec template = type.getSpec().template();
    checkRuntimeClass(type, template.getSpec());
    // Each instance has its own ReplicaSet and hash. A rule on the hash is meant for the type.
    Map<String, String> labels =
        Map.of(
            Api.APPLICATION_LABEL,
            application.getMetadata().getName(),
            Api.TYPE_LABEL,
            name,
            Api.INSTANCE_LABEL,
            name,
            "pod-template-hash",
            name);
    return Workload.of(type, template, labels, snapshot);
  }

  private void checkRuntimeClass(MicroserviceType type, PodSpec pod) {
    String name = pod.getRuntimeClassName();
    Optional<RuntimeClass> runtime = snapshot.find(RuntimeClass.class, "", name);
    if (name != null && runtime.isEmpty()) {
      errors.add(
          type,
          TemplateRules.POD + ".runtimeClassName",
          "there is no RuntimeClass "
              + Spelling.quote(name)
              + " to take the overhead and the node selector from; add it");
    }
    runtime
        .map(RuntimeClass::getScheduling)
        .map(rules -> rules.getNodeSelector())
        .orElse(Map.of())
        .forEach(
            (key, value) -> {
              String own = pod.getNodeSelector().getOrDefault(key, value);
              if (!own.equals(value)) {
                errors.add(
                    type,
                    TemplateRules.POD + ".nodeSelector." + key,
                    Spelling.quote(own)
                        + " contradicts the "
                        + Spelling.quote(value)
                        + " of the RuntimeClass "
                        + name
                        + "; remove it");
              }
            });
  }

  private Type type(MicroserviceType type, int leastCount) {
    TypeSpec spec = type.getSpec();
    Workload pod = requireNonNull(pods.get(type.getMetadata().getName()));
    Contract contract =
        new Contract(
            spec.provides().stream()
                .map(
                    p ->
                        new Provision(
                            p.name(),
                            requireNonNullElse(p.capacity(), Limits.NONE),
                            Optional.ofNullable(p.throughput())))
                .toList(),
            spec.requires().stream()
                .filter(r -> r.external() == null)
                .map(this::requirement)
                .toList(),
            spec.conflicts(),
            new Volumes(pod, snapshot).exclusiveClaims());
    return new Type(
        pod.name(),
        Revision.of(spec, pod.size(), interfaces),
        contract,
        pod.size(),
        new Neighbours(type, pod, pods.values(), errors)
            .placement(snapshot, () -> fleet.reach(pod.name()), leastCount),
        requireNonNullElse(spec.maxInstances(), Limits.NONE));
  }

  private Requirement requirement(RequiredInterface required) {
    boolean strong = required.strength() == RequiredInterface.Strength.STRONG;
    boolean most =
        required.prefer() == null
            ? !strong && (required.min() == 0 || !application.getSpec().loads().isEmpty())
            : required.prefer() == RequiredInterface.Prefer.MOST;
    return new Requirement(
        required.name(),
        strong ? Requirement.Strength.STRONG : Requirement.Strength.WEAK,
        required.min(),
        interfaces.isDirect(required) ? Requirement.Mode.DIRECT : Requirement.Mode.SHARED,
        most ? Requirement.Preference.MOST : Requirement.Preference.LOCAL,
        required.callsPerRequest());
  }
}
