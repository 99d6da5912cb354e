package io.colstore.store.format.index;

import io.colstore.memory.Bitmaps;
import io.colstore.store.format.encoding.ValueMatcher;
import org.jspecify.annotations.Nullable;

/** A set of row positions, kept as one bitmap for each zone that has any. For one thread. */
public final class RowSet {
  private static final int ZONE = ValueMatcher.MAX_ROWS;
  private static final int WORDS = ZONE / Long.SIZE;

  private final long[] @Nullable [] zones;

  public RowSet(int rows) {
    zones = new long[Math.ceilDiv(rows, ZONE)][];
  }

  public void add(int row) {
    Bitmaps.set(bitsOf(row / ZONE), row % ZONE);
  }

  public void addRange(int from, int to) {
    for (int zone = from / ZONE; from < to && zone <= (to - 1) / ZONE; zone++) {
      int start = zone * ZONE;
      Bitmaps.setRange(bitsOf(zone), Math.max(0, from - start), Math.min(ZONE, to - start));
    }
  }

  /** The bitmap of a zone, or null if it has no member. */
  public long @Nullable [] zone(int zone) {
    return zones[zone];
  }

  private long[] bitsOf(int zone) {
    long[] bits = zones[zone];
    if (bits == null) {
      bits = new long[WORDS];
      zones[zone] = bits;
    }
    return bits;
  }
}
