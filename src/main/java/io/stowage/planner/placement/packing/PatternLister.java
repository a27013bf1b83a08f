package io.stowage.planner.placement.packing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Lists the patterns of one bin to which nothing can be added, down to a threshold of worth. */
final class PatternLister {
  private static final int STEPS_PER_PATTERN = 400;

  private final Packing packing;
  private final double[] prices;
  private final double threshold;
  private final int cap;
  private final Filling filling;
  private final Prospects prospects;
  private final long[][] sizeFrom;
  private final List<Pattern> found = new ArrayList<>();
  private long steps;

  private PatternLister(Packing packing, int bin, double[] prices, double threshold, int cap) {
    this.packing = packing;
    this.prices = prices;
    this.threshold = threshold - 1e-7 * Math.abs(threshold) - 1e-7;
    this.cap = cap;
    this.steps = (long) STEPS_PER_PATTERN * cap;
    this.filling = new Filling(packing, bin);
    int[] sociable = new int[prices.length];
    int count = 0;
    for (int item = 0; item < prices.length; item++) {
      if (packing.holds(bin, item) > 0) {
        if (!packing.items().get(item).alone()) {
          sociable[count++] = item;
        } else if (prices[item] >= this.threshold) {
          found.add(Pattern.single(bin, item, 1));
        }
      }
    }
    this.prospects = new Prospects(packing, bin, Arrays.copyOf(sociable, count), prices);
    long[] room = filling.room();
    this.sizeFrom = new long[count + 1][room.length];
    for (int k = count - 1; k >= 0; k--) {
      int item = prospects.item(k);
      for (int d = 0; d < room.length; d++) {
        long all = packing.items().get(item).size()[d] * packing.holds(bin, item);
        sizeFrom[k][d] = Math.min(room[d], sizeFrom[k + 1][d] + all);
      }
    }
  }

  static Optional<List<Pattern>> list(
      Packing packing, int bin, double[] prices, double threshold, int cap) {
    PatternLister lister = new PatternLister(packing, bin, prices, threshold, cap);
    lister.extend(0, 0);
    return lister.gaveUp() ? Optional.empty() : Optional.of(lister.found);
  }

  private boolean gaveUp() {
    return steps < 0 || found.size() > cap;
  }

  private void extend(int from, double value) {
    if (value >= threshold && !filling.isEmpty() && full()) {
      found.add(filling.pattern());
      return;
    }
    double[] free = prospects.weigh(filling.room());
    for (int k = from; k < prospects.size() && !gaveUp(); k++) {
      steps--;
      int item = prospects.item(k);
      int most = filling.roomFor(item);
      if (most == 0) {
        continue;
      }
      if (!prospects.mayExceed(k, free, threshold - value)) {
        return;
      }
      for (int count = most; count > 0 && !gaveUp(); count--) {
        if (count < most && alwaysFits(k, count + 1)) {
          return;
        }
        steps--;
        filling.push(item, count);
        extend(k + 1, value + count * prices[item]);
        filling.pop();
      }
      if (alwaysFits(k, 1)) {
        return;
      }
    }
  }

  private boolean full() {
    for (int k = prospects.size() - 1; k >= 0; k--) {
      if (filling.roomFor(prospects.item(k)) > 0) {
        return false;
      }
    }
    return true;
  }

  /** If so many fit beside all the later items, no pattern with fewer is full. */
  private boolean alwaysFits(int position, int count) {
    Item item = packing.items().get(prospects.item(position));
    long[] room = filling.room();
    for (int d = 0; d < room.length; d++) {
      if (item.size()[d] > 0 && item.size()[d] * count + sizeFrom[position + 1][d] > room[d]) {
        return false;
      }
    }
    return item.apart().length == 0;
  }
}
