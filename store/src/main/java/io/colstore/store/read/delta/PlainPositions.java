package io.colstore.store.read.delta;

import io.colstore.memory.Region;

/** The positions in a table that needs nothing but the JDK. */
final class PlainPositions implements LatestPositions {
  private final Region region = new Region();
  private final OffHeapHashTable slots = new OffHeapHashTable(region);

  @Override
  public int get(long hash) {
    return slots.get(slots.first((int) hash));
  }

  @Override
  public int put(long hash, int position) {
    long slot = slots.first((int) hash);
    int before = slots.get(slot);
    slots.set(slot, (int) hash, position);
    return before;
  }

  @Override
  public void close() {
    region.close();
  }
}
