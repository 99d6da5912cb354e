package io.colstore.store.read.delta;

import io.colstore.memory.MemoryBudget;
import java.util.Objects;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** The positions in a Chronicle Map. A map's size is fixed, so a full one is copied to a larger. */
final class ChroniclePositions implements LatestPositions {
  private static final long FIRST_CAPACITY = 1 << 10;
  private static final int GROWTH = 4;

  /**
   * More than a map takes. It is reserved before a map is made, and the excess given back after.
   */
  private static final long MAX_ENTRY_BYTES = 64;

  private final MemoryBudget budget = MemoryBudget.global();
  private ChronicleMap<Long, Integer> map;
  private long capacity = FIRST_CAPACITY;
  private long size;
  private long reserved;

  ChroniclePositions() {
    map = allocate(capacity);
  }

  /**
   * Whether a map keeps a value. It reserves nothing, so a full budget cannot decide the matter.
   */
  static boolean trial() {
    try (ChronicleMap<Long, Integer> trial = newMap(1)) {
      trial.put(1L, 2);
      return Objects.equals(trial.get(1L), 2);
    }
  }

  private static ChronicleMap<Long, Integer> newMap(long entries) {
    // A hook that closed maps at exit would do so under a commit that is still running.
    return ChronicleMapBuilder.of(Long.class, Integer.class)
        .entries(entries)
        .actualSegments(1)
        .skipCloseOnExitHook(true)
        .create();
  }

  private ChronicleMap<Long, Integer> allocate(long entries) {
    long excess = entries * MAX_ENTRY_BYTES;
    budget.reserve(excess);
    try {
      ChronicleMap<Long, Integer> allocated = newMap(entries);
      long bytes = Math.min(excess, allocated.offHeapMemoryUsed());
      reserved += bytes;
      excess -= bytes;
      return allocated;
    } finally {
      budget.release(excess);
    }
  }

  @Override
  public int get(long hash) {
    Integer position = map.get(hash);
    return position == null ? NONE : position;
  }

  @Override
  public int put(long hash, int position) {
    if (size == capacity) {
      grow();
    }
    Integer before = map.put(hash, position);
    size += before == null ? 1 : 0;
    return before == null ? NONE : before;
  }

  private void grow() {
    long outgrownBytes = reserved;
    ChronicleMap<Long, Integer> larger = allocate(capacity * GROWTH);
    try (ChronicleMap<Long, Integer> outgrown = map) {
      map = larger;
      capacity *= GROWTH;
      outgrown.forEachEntry(entry -> larger.put(entry.key().get(), entry.value().get()));
    }
    reserved -= outgrownBytes;
    budget.release(outgrownBytes);
  }

  @Override
  public void close() {
    map.close();
    budget.release(reserved);
    reserved = 0;
  }
}
