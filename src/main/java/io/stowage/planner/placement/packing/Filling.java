package io.stowage.planner.placement.packing;

/** One bin as it is being filled, last in first out. */
final class Filling {
  private final Packing packing;
  private final int bin;
  private final long[] room;
  private final int[] held;
  private final int[] shunned;
  private final int[] items;
  private final int[] counts;
  private int entries;
  private boolean sealed;

  Filling(Packing packing, int bin) {
    this.packing = packing;
    this.bin = bin;
    this.room = packing.bins().get(bin).room().clone();
    int n = packing.items().size();
    this.held = new int[n];
    this.shunned = new int[n];
    this.items = new int[n];
    this.counts = new int[n];
  }

  /** What is free, by dimension. It changes with the contents. */
  long[] room() {
    return room;
  }

  boolean isEmpty() {
    return entries == 0;
  }

  /** How many more of an item fit. */
  int roomFor(int index) {
    Item item = packing.items().get(index);
    long[] size = item.size();
    for (int d = 0; d < room.length; d++) {
      if (size[d] > room[d]) {
        return 0;
      }
    }
    if (sealed || shunned[index] > 0 || (item.alone() && entries > 0)) {
      return 0;
    }
    long most = (long) packing.holds(bin, index) - held[index];
    for (int d = 0; d < room.length && most > 1; d++) {
      if (size[d] * most > room[d]) {
        most = room[d] / size[d];
      }
    }
    return (int) most;
  }

  void push(int index, int count) {
    items[entries] = index;
    counts[entries++] = count;
    change(index, count);
  }

  /** Adds one of an item that may be here already. No pop may follow. */
  void add(int index) {
    if (held[index] == 0) {
      push(index, 0);
    }
    for (int e = 0; e < entries; e++) {
      counts[e] += items[e] == index ? 1 : 0;
    }
    change(index, 1);
  }

  void pop() {
    entries--;
    change(items[entries], -counts[entries]);
  }

  private void change(int index, int count) {
    Item item = packing.items().get(index);
    for (int d = 0; d < room.length; d++) {
      room[d] -= item.size()[d] * count;
    }
    for (int other : item.apart()) {
      shunned[other] += count;
    }
    held[index] += count;
    sealed = item.alone() && count > 0;
  }

  Pattern pattern() {
    return Pattern.of(bin, items, counts, entries);
  }
}
