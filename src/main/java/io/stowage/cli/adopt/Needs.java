package io.stowage.cli.adopt;

import com.fasterxml.jackson.databind.JsonNode;
import io.stowage.cluster.read.Spelling;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the Services that one Deployment calls. */
final class Needs {
  /** Not one that a server listens on, nor a range. */
  private static final Pattern IP_ADDRESS =
      Pattern.compile(
          "(?<![\\w.])(?!0\\.|127\\.)\\d{1,3}(?:\\.\\d{1,3}){3}(?![-\\w.]|/\\d\\d?\\b)");

  private Needs() {}

  /** By Service, the first address that names it. */
  static Map<String, Address> of(
      Set<PodSettings.Setting> settings,
      Neighbourhood around,
      Set<String> own,
      Consumer<String> warnings) {
    Set<String> services = around.services.keySet();
    Map<String, Address> needs = new TreeMap<>();
    Map<String, String> guesses = new TreeMap<>();
    for (PodSettings.Setting setting : settings) {
      byNumber(setting).ifPresent(warnings);
      for (Address address : Address.in(setting.text())) {
        Optional<String> service = address.service(around.namespace, services);
        if (service.isEmpty()) {
          unresolved(setting, address, services).ifPresent(warnings);
        } else if (!own.contains(service.get())) {
          needs.merge(
              service.get(),
              address,
              (first, next) -> first.form() == Address.Form.BARE ? next : first);
          guesses.putIfAbsent(service.get(), setting.name());
          doubt(address, service.get(), around)
              .ifPresent(doubt -> warnings.accept(setting.name() + " names " + address + doubt));
        } else if (address.form() != Address.Form.BARE) {
          warnings.accept(
              setting.name()
                  + " names its own Service "
                  + service.get()
                  + ", which was not made a requirement");
        }
      }
    }
    needs.forEach(
        (service, address) -> {
          if (address.form() == Address.Form.BARE) {
            warnings.accept(
                "guessed that the bare name "
                    + service
                    + " in "
                    + guesses.get(service)
                    + " means the Service; if not, remove the requirement");
          }
        });
    return needs;
  }

  private static Optional<String> byNumber(PodSettings.Setting setting) {
    Matcher number = IP_ADDRESS.matcher(setting.text());
    return setting.isNamedLikeAnAddress() && number.find()
        ? Optional.of(
            setting.name()
                + " names the IP address "
                + number.group()
                + ", which was left alone; if it is a Service's, add the requirement by hand")
        : Optional.empty();
  }

  /** Why an address may not mean the Service that it was taken for. */
  private static Optional<String> doubt(Address address, String service, Neighbourhood around) {
    if (around.namespace.isEmpty() && address.host().endsWith(".svc")) {
      return Optional.of("; guessed that these files are for that namespace, which -n can settle");
    }
    JsonNode spec = around.spec(service);
    // Behind these two, any port is reached.
    boolean proxied = !spec.has("externalName") && !spec.path("clusterIP").asText().equals("None");
    return proxied
            && address.port() > 0
            && spec.path("ports")
                .valueStream()
                .noneMatch(port -> port.path("port").asInt() == address.port())
        ? Optional.of(
            ", but the Service "
                + service
                + " has no such port; if it is no address, remove the requirement")
        : Optional.empty();
  }

  /** Much else looks like a host, so only a sure form or a telling name is worth a warning. */
  private static Optional<String> unresolved(
      PodSettings.Setting setting, Address address, Set<String> services) {
    boolean sure =
        address.form() == Address.Form.CERTAIN
            || (setting.variable() && address.form() == Address.Form.HOST_AND_PORT);
    if (!sure && !setting.isNamedLikeAnAddress()) {
      return Optional.empty();
    }
    if (address.isInternal()) {
      String guess =
          Spelling.nearest(address.host(), services)
              .map(meant -> "; did you mean " + meant + "?")
              .orElse("");
      return Optional.of(
          setting.name()
              + " names "
              + address
              + ", which is no Service of this namespace in the input, so it is no requirement"
              + guess);
    }
    return setting.variable()
        ? Optional.of(
            setting.name()
                + " names "
                + address
                + ", which was taken to be outside the namespace and left alone")
        : Optional.empty();
  }
}
