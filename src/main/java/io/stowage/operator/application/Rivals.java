package io.stowage.operator.application;

import io.stowage.api.MicroserviceApplication;
import io.stowage.api.MicroserviceType;
import io.stowage.cluster.Declarations;
import io.stowage.cluster.Labels;
import io.stowage.cluster.Meta;
import io.stowage.cluster.Owner;
import io.stowage.cluster.Workloads;
import io.stowage.cluster.read.Interfaces;
import io.stowage.cluster.read.Selection;
import io.stowage.operator.status.Finding;
import io.stowage.operator.status.Reason;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Settles what two applications of one namespace both lay claim to. */
public final class Rivals {
  private Rivals() {}

  /** Those that select a type, oldest first. */
  public static List<MicroserviceApplication> selecting(
      MicroserviceType type, Collection<MicroserviceApplication> applications) {
    return applications.stream()
        .filter(application -> Selection.selects(application, type))
        .sorted(
            Comparator.comparing(
                    (MicroserviceApplication application) ->
                        application.getMetadata().getCreationTimestamp())
                .thenComparing(Meta::name))
        .toList();
  }

  /** A type stays with the application that runs it, or else goes to the oldest that selects it. */
  static Optional<Finding> typeTaken(Pass pass, Declarations declarations) {
    List<MicroserviceApplication> applications =
        pass.environment.cache().in(pass.owner.namespace(), MicroserviceApplication.class);
    for (MicroserviceType type :
        applications.size() > 1 ? declarations.types().values() : List.<MicroserviceType>of()) {
      List<Owner> rivals = selecting(type, applications).stream().map(Owner::of).toList();
      if (rivals.size() > 1) {
        Owner winner =
            rivals.stream()
                .filter(rival -> runs(rival, type, pass.running.workloads()))
                .findFirst()
                .orElse(rivals.get(0));
        if (!winner.equals(pass.owner)) {
          return Optional.of(
              Reason.SELECTED_TWICE.because(
                  "The type "
                      + Meta.name(type)
                      + " belongs to the application "
                      + winner.name()
                      + "; set spec.typeSelector so that only one selects it"));
        }
      }
    }
    return Optional.empty();
  }

  private static boolean runs(Owner owner, MicroserviceType type, Workloads workloads) {
    return workloads.deployments().stream()
        .anyMatch(
            deployment ->
                Meta.name(type).equals(Meta.labels(deployment).get(Labels.TYPE))
                    && owner.owns(deployment));
  }

  static Optional<Finding> serviceTaken(Pass pass, Interfaces interfaces) {
    return interfaces.names().stream()
        .flatMap(iface -> pass.running.traffic().service(iface).stream())
        .filter(service -> !pass.owner.owns(service))
        .flatMap(
            service ->
                Owner.nameOf(service)
                    .map(
                        rival ->
                            Reason.SERVICE_CLAIMED.because(
                                "The Service of the interface "
                                    + Meta.name(service)
                                    + " belongs to the application "
                                    + rival
                                    + "; rename the interface, or use another namespace"))
                    .stream())
        .findFirst();
  }
}
