package io.stowage.benchmark;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws each method's cost above the proven bound, by size, as bars. */
final class Plot {
  private static final List<String> COLOURS = List.of("#0072b2", "#e69f00", "#999999");
  private static final int LEFT = 30;
  private static final int BASE = 270;
  private static final int HEIGHT = 180;
  private static final int GROUP = 140;
  private static final int BAR = 40;

  private final StringBuilder svg = new StringBuilder();

  private Plot() {}

  /** The percentages are by method and size; a method that found nothing has none there. */
  static String draw(List<Integer> sizes, Map<String, Map<Integer, Double>> percentages) {
    double top =
        percentages.values().stream().flatMap(m -> m.values().stream()).reduce(1.0, Math::max);
    Plot plot = new Plot();
    plot.add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 750 320' font-family='sans-serif' font-size='12'>");
    plot.add("<rect width='750' height='320' fill='#fff'/>");
    plot.add("<text x='%d' y='24' font-size='15'>Cost above the proven lower bound</text>", LEFT);
    int m = 0;
    for (Map.Entry<String, Map<Integer, Double>> method : percentages.entrySet()) {
      String colour = COLOURS.get(m);
      plot.add("<rect x='%d' y='40' width='12' height='12' fill='%s'/>", LEFT + 110 * m, colour);
      plot.add("<text x='%d' y='50'>%s</text>", LEFT + 110 * m + 18, method.getKey());
      for (int s = 0; s < sizes.size(); s++) {
        Double percent = method.getValue().get(sizes.get(s));
        double height = percent == null ? 0 : HEIGHT * percent / top;
        int x = LEFT + GROUP * s + BAR * m;
        plot.add(
            "<rect x='%d' y='%.1f' width='%d' height='%.1f' fill='%s'/>",
            x, BASE - height, BAR - 3, height, colour);
        plot.label(
            x + BAR / 2,
            BASE - height - 5,
            percent == null ? "none" : String.format(Locale.ROOT, "%.1f%%", percent));
      }
      m++;
    }
    for (int s = 0; s < sizes.size(); s++) {
      plot.label(
          LEFT + GROUP * s + 3 * BAR / 2,
          BASE + 20,
          String.format(Locale.ROOT, "%,d instances", sizes.get(s)));
    }
    plot.add("<path d='M%d %dH720' stroke='#333'/></svg>", LEFT, BASE);
    return plot.svg.toString();
  }

  private void label(int x, double y, String text) {
    add("<text x='%d' y='%.1f' text-anchor='middle'>%s</text>", x, y, text);
  }

  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
