package io.stowage.planner.placement.packing;

import io.stowage.planner.support.Deadline;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The relaxation that pours all the items together: it prices each dimension, in milliseconds. */
final class Volume {
  private Volume() {}

  /** Each item's size at the duals of the cheapest fractions of bins that hold the whole volume. */
  static double[] prices(Packing packing, int[] demand) {
    int dimensions = packing.items().isEmpty() ? 0 : packing.items().get(0).size().length;
    int[] bins = packing.usableBins();
    // In this packing the items are the dimensions, each measured in millionths of the largest bin.
    double[] unit = new double[dimensions];
    for (int d = 0; d < dimensions; d++) {
      int dimension = d;
      unit[d] =
          Arrays.stream(bins)
                  .mapToDouble(b -> (double) packing.bins().get(b).room()[dimension])
                  .reduce(1, Math::max)
              / 1e6;
    }
    double[] volume = new double[dimensions];
    for (int item = 0; item < demand.length; item++) {
      for (int d = 0; d < dimensions; d++) {
        volume[d] += (double) packing.items().get(item).size()[d] * demand[item] / unit[d];
      }
    }
    double[] duals;
    try (Master master = new Master(packing, volume)) {
      int[] all = IntStream.range(0, dimensions).toArray();
      for (int bin : bins) {
        int[] room =
            Arrays.stream(all)
                .map(d -> (int) Math.ceil((double) packing.bins().get(bin).room()[d] / unit[d]))
                .toArray();
        master.add(Pattern.of(bin, all, room, dimensions));
      }
      Deadline brief = Deadline.after(Duration.ofSeconds(1), () -> false);
      duals = master.solve(brief).map(Master.Optimum::duals).orElse(new double[dimensions]);
    }
    double[] prices = new double[demand.length];
    for (int item = 0; item < demand.length; item++) {
      for (int d = 0; d < dimensions; d++) {
        prices[item] += (double) packing.items().get(item).size()[d] / unit[d] * duals[d];
      }
    }
    return prices;
  }
}
