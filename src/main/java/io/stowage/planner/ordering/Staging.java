package io.stowage.planner.ordering;

import io.stowage.model.Instance;
import io.stowage.model.Limits;
import io.stowage.model.Requirement;
import io.stowage.model.Type;
import io.stowage.planner.support.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Breaks a deadlock without disruption: a temporary copy serves for an instance that is in the way,
 * so that the instance can go before its successor has come.
 */
final class Staging {
  private final World world;
  private final Script script;
  private final Spares spares;
  private final Names names;
  private final Set<Link> temporaryLinks = new LinkedHashSet<>();
  private final Set<Member> going = new HashSet<>();
  private final Set<Type> beingCopied = new HashSet<>();

  Staging(World world, Script script, Spares spares, Names names) {
    this.world = world;
    this.script = script;
    this.spares = spares;
    this.names = names;
  }

  /** The bindings that it has made and that are in no target. */
  Set<Link> temporaryLinks() {
    return temporaryLinks;
  }

  /** Removes obstacles until the way is clear. If it cannot be cleared, nothing changes. */
  boolean clear(Obstacles obstacles, BooleanSupplier clear) {
    going.clear();
    return script.attempt(
        () -> {
          for (Link link : obstacles.links()) {
            if (!clear.getAsBoolean() && link.isMade()) {
              script.attempt(
                  () -> script.tryUnbind(link) || (rebind(link, true) && script.tryUnbind(link)));
            }
          }
          for (Member member : obstacles.members()) {
            if (!clear.getAsBoolean()) {
              script.attempt(() -> retire(member));
            }
          }
          return clear.getAsBoolean();
        });
  }

  private boolean retire(Member member) {
    if (!member.alive) {
      return true;
    }
    if (member.wanted() || !going.add(member)) {
      return false;
    }
    List<Member> bound =
        member.links().stream()
            .filter(l -> l.provider().equals(member) && l.pinsProvider())
            .map(Link::consumer)
            .toList();
    if (!bound.stream().allMatch(this::retire)) {
      return false;
    }
    if (script.attempt(() -> handOver(member))) {
      return true;
    }
    for (Type type : member.role == Member.Role.TEMPORARY ? List.<Type>of() : standIns(member)) {
      if (script.attempt(() -> copy(type).isPresent() && handOver(member))) {
        return true;
      }
    }
    List<Member> dependants = world.dependants(member).toList();
    return !dependants.isEmpty() && dependants.stream().allMatch(this::retire) && handOver(member);
  }

  /** Deletes a member, once the weak consumers that would miss it have another provider. */
  private boolean handOver(Member member) {
    if (script.tryDelete(member)) {
      return true;
    }
    for (Link link : member.links()) {
      int needed = world.service.needed(link.consumer().type(), link.requirement());
      if (link.provider().equals(member)
          && !link.strong()
          && !link.consumer().reaches(link.iface(), needed + 1)) {
        script.attempt(() -> rebind(link, false));
      }
    }
    return script.tryDelete(member);
  }

  /** A member's own type as it is declared now, then the target's other providers in its place. */
  private List<Type> standIns(Member member) {
    Stream<Type> others =
        member.contract().provides().stream().flatMap(p -> wantedProviders(p.iface()));
    return Stream.concat(Stream.ofNullable(world.problem.types().get(member.type().name())), others)
        .distinct()
        .toList();
  }

  private Stream<Type> wantedProviders(String iface) {
    return world.revisions().stream()
        .filter(revision -> revision.wanted > 0 && revision.type.contract().provides(iface))
        .map(revision -> revision.type);
  }

  /** Gives a weak binding's consumer one more provider. */
  private boolean rebind(Link link, boolean mayCopy) {
    Set<Member> taken = new HashSet<>(Set.of(link.consumer()));
    link.consumer().outgoing(link.iface()).forEach(made -> taken.add(made.provider()));
    Optional<Member> provider = provider(link.iface(), taken, false);
    if (provider.isEmpty() && mayCopy) {
      provider = copyOfProvider(link.iface());
    }
    provider.ifPresent(found -> bind(new Link(link.iface(), link.consumer(), found)));
    return provider.isPresent();
  }

  private void bind(Link link) {
    script.bind(script.nextWave(), link);
    temporaryLinks.add(link);
  }

  /** Creates a temporary instance that serves, with temporary providers where it needs them. */
  private Optional<Member> copy(Type type) {
    Revision revision = world.revision(type);
    if (revision.excluded.stream().anyMatch(other -> other.wanted > 0) || !beingCopied.add(type)) {
      return Optional.empty();
    }
    Map<Requirement, Set<Member>> providers = new LinkedHashMap<>();
    boolean supplied =
        type.contract().requires().stream().allMatch(r -> supply(type, r, providers));
    beingCopied.remove(type);
    if (!supplied || World.inConflict(revision) || !havePlaces(providers)) {
      return Optional.empty();
    }
    return spares.find(type).map(site -> create(type, site, providers));
  }

  /** A temporary provider that was made later may have taken a place that was chosen earlier. */
  private static boolean havePlaces(Map<Requirement, Set<Member>> providers) {
    return providers.entrySet().stream()
        .allMatch(
            e -> e.getValue().stream().allMatch(provider -> provider.hasPlace(e.getKey().iface())));
  }

  private boolean supply(
      Type type, Requirement requirement, Map<Requirement, Set<Member>> providers) {
    String iface = requirement.iface();
    if (!requirement.direct()) {
      return !requirement.strong() || world.service.providing(iface) >= requirement.min();
    }
    Set<Member> chosen = providers.computeIfAbsent(requirement, r -> new LinkedHashSet<>());
    while (chosen.size() < world.service.needed(type, requirement)) {
      Optional<Member> provider =
          provider(iface, chosen, requirement.strong())
              .or(() -> copyOfProvider(iface))
              .or(() -> provider(iface, chosen, false));
      if (provider.isEmpty()) {
        return false;
      }
      chosen.add(provider.get());
    }
    return true;
  }

  private Member create(Type type, Site site, Map<Requirement, Set<Member>> providers) {
    Instance instance = new Instance(names.next(type.name()), type, site.node.name());
    Member copy = world.member(instance, site, Member.Role.TEMPORARY);
    List<Link> links = new ArrayList<>();
    providers.forEach((r, chosen) -> chosen.forEach(p -> links.add(new Link(r.iface(), copy, p))));
    script.create(script.nextWave(), copy, links.stream().filter(Link::strong).toList());
    int wave = script.nextWave();
    links.stream().filter(link -> !link.strong()).forEach(link -> script.bind(wave, link));
    temporaryLinks.addAll(links);
    world.doomed().add(copy);
    return copy;
  }

  private Optional<Member> copyOfProvider(String iface) {
    for (Type type : wantedProviders(iface).toList()) {
      int mark = script.mark();
      Optional<Member> copy = copy(type).filter(made -> made.hasPlace(iface));
      if (copy.isPresent()) {
        return copy;
      }
      script.takeBack(mark);
    }
    return Optional.empty();
  }

  /**
   * A provider with a place that the target does not need.
   *
   * @param mustLast a strong binding would keep a doomed provider from going
   */
  private Optional<Member> provider(String iface, Set<Member> taken, boolean mustLast) {
    return world.revisions().stream()
        .filter(revision -> revision.type.contract().provides(iface))
        .flatMap(revision -> revision.alive.stream())
        .filter(m -> m.hasPlace(iface) && !taken.contains(m) && !going.contains(m))
        .filter(
            m ->
                m.role != Member.Role.DOOMED
                    || (!mustLast && m.instance.health() == Instance.Health.READY))
        .filter(m -> m.capacity(iface) == Limits.NONE || claimed(m, iface) < m.capacity(iface))
        .min(Comparator.comparing(m -> m.role == Member.Role.DOOMED));
  }

  private long claimed(Member provider, String iface) {
    return provider.wantedLinks.stream()
            .filter(l -> l.provider().equals(provider) && l.iface().equals(iface))
            .count()
        + provider.incoming(iface).stream().filter(temporaryLinks::contains).count();
  }
}
