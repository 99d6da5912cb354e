package io.colstore.store.format.log;

import java.lang.ref.WeakReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the parts that this JVM holds in memory, by letting go of those that were used longest
 * ago. It keeps none alive: a part that no snapshot has any more is collected with its segments.
 */
final class PartCache {
  /** In bytes of files. Their segments take up to three times as much on the heap. */
  private static final long CAPACITY = Runtime.getRuntime().maxMemory() / 32;

  /** The size of what each filled slot holds, in the order of their last use. */
  private static final SequencedMap<WeakReference<Slot>, Long> FILLED =
      new LinkedHashMap<>(16, 0.75f, true);

  private static long used;

  private PartCache() {}

  /** The place for the segments of one part. */
  static final class Slot {
    private final WeakReference<Slot> key = new WeakReference<>(this);
    private volatile @Nullable Map<Long, LiveSegment> segments;

    Map<Long, LiveSegment> get(long bytes, Supplier<Map<Long, LiveSegment>> load) {
      Map<Long, LiveSegment> held = segments;
      Map<Long, LiveSegment> result = held == null ? load.get() : held;
      keep(this, result, bytes);
      return result;
    }
  }

  private static synchronized void keep(Slot slot, Map<Long, LiveSegment> segments, long bytes) {
    slot.segments = segments;
    if (FILLED.put(slot.key, bytes) == null) {
      used += bytes;
    }
    while (used > CAPACITY && FILLED.size() > 1) {
      Map.Entry<WeakReference<Slot>, Long> eldest = FILLED.pollFirstEntry();
      used -= eldest.getValue();
      Slot evicted = eldest.getKey().get();
      if (evicted != null) {
        evicted.segments = null;
      }
    }
  }
}
