package io.stowage.planner.placement.packing;

import java.util.Arrays;
import java.util.Optional;

/** Searches for the most valuable pattern of one bin, and proves what none can exceed. */
final class Knapsack {
  private static final double ROUNDING = 1 + 1e-9;

  private final double[] prices;
  private final Filling filling;
  private final Prospects prospects;
  private final Optional<ValueTable> table;
  private final double tolerance;
  private long steps;
  private double record;
  private double unexplored;
  private Optional<Pattern> best = Optional.empty();

  /**
   * What a search found.
   *
   * @param best present if one is worth more than the floor
   * @param ceiling no pattern of the bin is worth more
   */
  record Found(Optional<Pattern> best, double ceiling) {}

  /**
   * How hard to search.
   *
   * @param tolerance patterns that are better by less than this fraction are not looked for
   */
  record Effort(long steps, double tolerance) {}

  private Knapsack(
      Packing packing,
      int bin,
      double[] prices,
      double floor,
      Effort effort,
      Optional<ValueTable> table) {
    this.prices = prices;
    this.table = table;
    this.filling = new Filling(packing, bin);
    this.tolerance = effort.tolerance();
    this.steps = effort.steps();
    this.record = floor;
    int[] sociable = new int[prices.length];
    int count = 0;
    for (int item = 0; item < prices.length; item++) {
      if (prices[item] > 0 && packing.holds(bin, item) > 0) {
        if (!packing.items().get(item).alone()) {
          sociable[count++] = item;
        } else if (prices[item] > record) {
          record = prices[item];
          best = Optional.of(Pattern.single(bin, item, 1));
        }
      }
    }
    this.prospects = new Prospects(packing, bin, Arrays.copyOf(sociable, count), prices);
  }

  /** The table, if there is one, must cover the bin at prices no lower than these. */
  static Found search(
      Packing packing,
      int bin,
      double[] prices,
      double floor,
      Effort effort,
      Optional<ValueTable> table) {
    Knapsack knapsack = new Knapsack(packing, bin, prices, floor, effort, table);
    Prospects prospects = knapsack.prospects;
    double counted = prospects.counted(0, prospects.weigh(knapsack.filling.room())[0]);
    double relaxed = Math.min(counted, knapsack.tabled());
    double alone = knapsack.best.isPresent() ? knapsack.record : 0;
    knapsack.extend(0, 0);
    double searched = Math.max(knapsack.record * (1 + effort.tolerance()), knapsack.unexplored);
    // A lone item that is worth less than the floor was not looked at.
    double lone = packing.items().stream().anyMatch(Item::alone) ? Math.max(alone, floor) : 0;
    return new Found(knapsack.best, Math.max(lone, Math.min(relaxed, searched)) * ROUNDING);
  }

  private double tabled() {
    return table.isPresent() ? table.get().ceiling(filling.room()) : Double.POSITIVE_INFINITY;
  }

  private void extend(int from, double value) {
    if (value > record) {
      record = value;
      best = Optional.of(filling.pattern());
    }
    steps--;
    double reach = value + tabled();
    if (reach <= record * (1 + tolerance)) {
      return;
    }
    double[] free = prospects.weigh(filling.room());
    steps -= 3;
    for (int k = from; k < prospects.size(); k++) {
      steps--;
      int item = prospects.item(k);
      int count = filling.roomFor(item);
      if (count == 0) {
        continue;
      }
      if (!prospects.mayExceed(k, free, record * (1 + tolerance) - value)) {
        return;
      }
      for (; count > 0; count--) {
        if (steps < 0) {
          unexplored = Math.max(unexplored, Math.min(reach, value + prospects.counted(k, free[0])));
          return;
        }
        filling.push(item, count);
        extend(k + 1, value + count * prices[item]);
        filling.pop();
      }
    }
  }
}
