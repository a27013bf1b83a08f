package io.stowage.cli;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.stowage.api.TypeCount;
import io.stowage.cluster.read.TypeCounts;
import io.stowage.model.Binding;
import io.stowage.model.Configuration;
import io.stowage.model.Cost;
import io.stowage.model.Instance;
import io.stowage.model.Node;
import io.stowage.model.Plan;
import io.stowage.model.Problem;
import io.stowage.model.Resources;
import io.stowage.model.Step;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A plan for a person: its cost and bound, the counts, the nodes, and then the steps. */
final class PlanText {
  private static final Map<Character, Printer.Style> MARKS =
      Map.of('+', Printer.Style.GREEN, '-', Printer.Style.RED, '~', Printer.Style.YELLOW);

  private final Problem problem;
  private final Configuration start;
  private final Plan plan;
  private final Printer printer;

  PlanText(Problem problem, Configuration start, Plan plan, Terminal terminal) {
    this.problem = problem;
    this.start = start;
    this.plan = plan;
    this.printer = new Printer(terminal);
  }

  void print(boolean approved) {
    printer.heading("Plan for " + problem.application());
    figures();
    if (!start.instances().isEmpty() || !plan.target().instances().isEmpty()) {
      counts();
      nodes();
    }
    steps();
    printer.line("");
    printer.heading(summary());
    if (plan.disruptive()) {
      printer.line("This plan is disruptive: some instances stop before their replacements serve.");
    }
    if (!approved && !plan.steps().isEmpty()) {
      printer.line("On a cluster it would wait for approval.");
    }
  }

  private void figures() {
    Cost change = plan.cost().minus(plan.previousCost());
    String was =
        change.micros() == 0
            ? "unchanged"
            : "was "
                + Numbers.cost(plan.previousCost())
                + ", "
                + (change.micros() > 0 ? "+" : "")
                + Numbers.cost(change);
    printer.line(
        "  Cost         "
            + Numbers.cost(plan.cost())
            + " an hour"
            + (start.instances().isEmpty() ? "" : " (" + was + ")"));
    printer.line(
        "  Lower bound  "
            + Numbers.cost(plan.lowerBound())
            + (plan.optimal()
                ? " (the plan is optimal)"
                : " (the plan is within " + gap() + "% of the optimum)"));
    if (plan.withheldSaving().micros() > 0) {
      printer.line(
          "  With allowDisruption it could cost " + Numbers.cost(plan.withheldSaving()) + " less.");
    }
  }

  private String gap() {
    BigDecimal excess = plan.cost().minus(plan.lowerBound()).amount().movePointRight(2);
    return Numbers.decimal(excess.divide(plan.cost().amount(), 2, RoundingMode.UP));
  }

  private void counts() {
    Map<String, Integer> before = start.counts();
    Map<String, TypeCount> after = new TreeMap<>();
    before
        .keySet()
        .forEach(
            type ->
                after.put(type, new TypeCount(type, 0, null, null, List.of(), "nothing needs it")));
    TypeCounts.of(problem, plan.target().counts(), plan.demand())
        .forEach(count -> after.put(count.type(), count));
    boolean loaded = !plan.demand().needs().isEmpty();
    Table table = new Table();
    table.add("TYPE", "INSTANCES", loaded ? "LOAD/S" : "", loaded ? "CAPACITY/S" : "", "WHY");
    for (TypeCount count : after.values()) {
      int was = before.getOrDefault(count.type(), 0);
      String noCapacity = count.load() == null ? "" : "no limit";
      table.add(
          count.type(),
          (was == count.instances() || before.isEmpty() ? "" : was + " -> ") + count.instances(),
          count.load() == null ? "" : Numbers.decimal(count.load()),
          count.capacity() == null ? noCapacity : Numbers.decimal(count.capacity()),
          requireNonNullElse(count.reason(), ""));
    }
    printer.line("");
    printer.heading("Instances (" + plan.target().instances().size() + ")");
    table.lines().forEach(row -> printer.line("  " + row));
  }

  private void nodes() {
    Map<String, Node> all = new LinkedHashMap<>(plan.target().nodes());
    start.nodes().forEach(all::putIfAbsent);
    Map<String, List<Instance>> before = start.hosted();
    Map<String, List<Instance>> after = plan.target().hosted();
    List<String> resources = resources();
    Table table = new Table();
    table.add(
        Stream.of(
                Stream.of("  NODE", "POOL", "COST"),
                resources.stream().map(r -> r.toUpperCase(Locale.ROOT)),
                Stream.of("HOLDS"))
            .flatMap(cells -> cells)
            .toList());
    for (Node node : all.values()) {
      List<Instance> was = before.getOrDefault(node.name(), List.of());
      List<Instance> holds = after.getOrDefault(node.name(), List.of());
      List<String> row = new ArrayList<>();
      row.add(
          mark(!was.isEmpty(), !holds.isEmpty(), !names(was).equals(names(holds))) + node.name());
      row.add(node.pool() + (node.shape().zone().isEmpty() ? "" : " in " + node.shape().zone()));
      row.add(node.keptUp() ? "0 (shared)" : Numbers.cost(node.cost()));
      resources.forEach(
          resource -> row.add(holds.isEmpty() ? "" : fullness(resource, node, holds)));
      row.add(holdings(was, holds));
      table.add(row);
    }
    printer.line("");
    printer.heading("Nodes (" + plan.target().nodes().size() + ")");
    table.lines().forEach(row -> marked("  ", row));
  }

  /** The resources that instances ask for. Pod slots are shown only where they run short. */
  private List<String> resources() {
    Set<String> asked =
        new TreeSet<>(
            Comparator.comparing(
                    (String r) -> !List.of(Resources.CPU, Resources.MEMORY).contains(r))
                .thenComparing(r -> r));
    plan.target()
        .counts()
        .keySet()
        .forEach(type -> asked.addAll(problem.type(type).size().amounts().keySet()));
    if (asked.size() > 1
        && plan.target().hosted().entrySet().stream()
            .allMatch(
                on ->
                    on.getValue().size()
                        < plan.target().node(on.getKey()).shape().room().get(Resources.PODS))) {
      asked.remove(Resources.PODS);
    }
    return List.copyOf(asked);
  }

  private static String fullness(String resource, Node node, List<Instance> holds) {
    long room = node.shape().room().get(resource);
    long used = holds.stream().mapToLong(instance -> instance.type().size().get(resource)).sum();
    return room == 0
        ? "-"
        : Numbers.amount(resource, used)
            + "/"
            + Numbers.amount(resource, room)
            + " ("
            + 100 * used / room
            + "%)";
  }

  /** On a node that stays in use, the instances that come and go are marked. */
  private static String holdings(List<Instance> before, List<Instance> after) {
    Set<String> was = names(before);
    Set<String> is = names(after);
    Set<String> all = new LinkedHashSet<>(is);
    all.addAll(was);
    boolean stays = !was.isEmpty() && !is.isEmpty();
    return all.stream()
        .map(
            name ->
                (stays ? mark(was.contains(name), is.contains(name), false).strip() : "") + name)
        .collect(joining(", "));
  }

  private static String mark(boolean before, boolean after, boolean changed) {
    if (before && after) {
      return changed ? "~ " : "  ";
    }
    return after ? "+ " : "- ";
  }

  private static Set<String> names(List<Instance> instances) {
    return instances.stream()
        .map(Instance::name)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private void steps() {
    if (plan.steps().isEmpty()) {
      return;
    }
    printer.line("");
    printer.heading("Steps (those of one wave are safe in any order)");
    int wave = Integer.MIN_VALUE;
    for (Step step : plan.steps()) {
      if (step.wave() != wave) {
        wave = step.wave();
        printer.line("  Wave " + wave);
      }
      marked("    ", describe(step));
    }
  }

  private String describe(Step step) {
    if (step instanceof Step.New create) {
      String name = create.instance().name();
      String providers =
          create.bindings().stream().map(Binding::provider).distinct().collect(joining(", "));
      return "+ new     "
          + name
          + " on "
          + create.node().name()
          + (providers.isEmpty() ? "" : ", bound to " + providers)
          + (plan.target().instances().containsKey(name) ? "" : " (temporary)");
    }
    if (step instanceof Step.Del delete) {
      Instance old = start.instances().get(delete.instance());
      return "- del     "
          + delete.instance()
          + (old == null
              ? ""
              : " from " + old.node() + (problem.isCurrent(old) ? "" : " (outdated)"));
    }
    return step instanceof Step.Bind bind
        ? "+ bind    " + describe(bind.binding(), "to")
        : "- unbind  " + describe(((Step.Unbind) step).binding(), "from");
  }

  private static String describe(Binding binding, String preposition) {
    return binding.consumer()
        + " "
        + preposition
        + " "
        + binding.provider()
        + " on "
        + binding.iface();
  }

  private String summary() {
    if (plan.steps().isEmpty()) {
      return "No changes.";
    }
    return "Plan: %d to create, %d to delete, %d to bind, %d to unbind, in %s."
        .formatted(
            count(Step.New.class),
            count(Step.Del.class),
            count(Step.Bind.class),
            count(Step.Unbind.class),
            Numbers.count(plan.steps().stream().mapToInt(Step::wave).distinct().count(), "wave"));
  }

  private long count(Class<? extends Step> kind) {
    return plan.steps().stream().filter(kind::isInstance).count();
  }

  private void marked(String indent, String text) {
    printer.line(indent + text, MARKS.getOrDefault(text.charAt(0), Printer.Style.PLAIN));
  }
}
