package io.colstore.store.read.delta;

import io.colstore.memory.MemoryBudget;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The deltas that this JVM has replayed, counted by reference. Thread-safe. */
final class DeltaCache {
  private static final Duration MAX_IDLE = Duration.ofMinutes(5);
  private static final long SWEEP_SECONDS = 10;

  /** Which rows, and how they are held. {@code startRow} grows as merges take rows away. */
  record Key(String location, UUID table, long startRow, DeltaLayout shape) {
    private boolean supersedes(Key other) {
      return location.equals(other.location)
          && !equals(other)
          && (!table.equals(other.table) || startRow >= other.startRow);
    }
  }

  /** Columns with one reference for each lease, and one while they are in the cache. */
  static final class Entry {
    private final Key key;
    private final DeltaColumns columns;
    private final AtomicInteger references = new AtomicInteger(1);
    private volatile long usedNanos = System.nanoTime();

    private Entry(Key key) {
      this.key = key;
      columns = new DeltaColumns(key.shape());
    }

    DeltaColumns columns() {
      return columns;
    }

    private boolean retain() {
      return references.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    void release() {
      usedNanos = System.nanoTime();
      if (references.decrementAndGet() == 0) {
        columns.close();
      }
    }
  }

  private final Map<Key, Entry> entries = new ConcurrentHashMap<>();
  private final AtomicBoolean sweepDue = new AtomicBoolean();

  /** The columns for a key, new and empty if there are none. The caller releases them. */
  Entry acquire(Key key) {
    while (true) {
      Entry entry = entries.get(key);
      if (entry == null) {
        entries.values().stream().filter(other -> key.supersedes(other.key)).forEach(this::remove);
        entry = entries.computeIfAbsent(key, Entry::new);
        scheduleSweep();
      }
      if (entry.retain()) {
        return entry;
      }
    }
  }

  /** Columns that are not in the cache. The caller releases them, which frees them. */
  static Entry unshared(Key key) {
    return new Entry(key);
  }

  /** Shares columns from {@link #unshared}, which the caller still releases. */
  void share(Entry entry) {
    entry.references.incrementAndGet();
    Entry replaced = entries.put(entry.key, entry);
    if (replaced != null) {
      replaced.release();
    }
    scheduleSweep();
  }

  /** Takes columns out of the cache. They are freed with their last lease. */
  void remove(Entry entry) {
    if (entries.remove(entry.key, entry)) {
      entry.release();
    }
  }

  void forget(String location) {
    entries.values().stream()
        .filter(entry -> entry.key.location().equals(location))
        .forEach(this::remove);
  }

  /**
   * Frees columns without a lease, least recently used first, while the budget holds more than
   * this.
   */
  void shrinkTo(long bytes) {
    MemoryBudget budget = MemoryBudget.global();
    while (budget.used() > bytes) {
      Entry oldest =
          unleased().min(Comparator.comparingLong(entry -> entry.usedNanos)).orElse(null);
      if (oldest == null) {
        return;
      }
      remove(oldest);
    }
  }

  /** Leaves a quarter of the budget to queries and writes, which cannot ask for it back. */
  void leaveRoom() {
    shrinkTo(MemoryBudget.global().limit() / 4 * 3);
  }

  void removeIdle(Duration idle) {
    long now = System.nanoTime();
    unleased().filter(entry -> now - entry.usedNanos >= idle.toNanos()).forEach(this::remove);
  }

  private Stream<Entry> unleased() {
    return entries.values().stream().filter(entry -> entry.references.get() == 1);
  }

  private void scheduleSweep() {
    if (!entries.isEmpty() && sweepDue.compareAndSet(false, true)) {
      CompletableFuture.delayedExecutor(SWEEP_SECONDS, TimeUnit.SECONDS).execute(this::sweep);
    }
  }

  private void sweep() {
    sweepDue.set(false);
    scheduleSweep();
    removeIdle(MAX_IDLE);
    leaveRoom();
  }
}
