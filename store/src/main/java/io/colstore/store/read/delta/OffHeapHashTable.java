package io.colstore.store.read.delta;

import io.colstore.memory.Region;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * An off-heap hash table with linear probing, for one thread. A slot is a long: 32 bits of a hash,
 * then a number plus one. The caller tells apart numbers whose hashes are the same.
 */
final class OffHeapHashTable {
  /** What an empty slot holds. */
  static final int NONE = -1;

  private static final long FIRST_SLOTS = 8;

  private final Region region;
  private MemorySegment slots;
  private long mask = FIRST_SLOTS - 1;
  private long used;

  /** Outgrown tables stay in the region; together they are smaller than the present one. */
  OffHeapHashTable(Region region) {
    this.region = region;
    slots = region.allocate(FIRST_SLOTS * Long.BYTES);
  }

  /** The first slot that is empty or has this hash. */
  long first(int hash) {
    return seek(hash & mask, hash);
  }

  /** The next such slot. */
  long next(long slot, int hash) {
    return seek((slot + 1) & mask, hash);
  }

  private long seek(long from, int hash) {
    long slot = from;
    while (entry(slot) != 0 && (int) (entry(slot) >>> 32) != hash) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  int get(long slot) {
    return (int) entry(slot) - 1;
  }

  /** Fills a slot that was just found. Other slots may move. */
  void set(long slot, int hash, int number) {
    used += entry(slot) == 0 ? 1 : 0;
    slots.setAtIndex(ValueLayout.JAVA_LONG, slot, ((long) hash << 32) | (number + 1L));
    if (used > mask - mask / 4) {
      grow();
    }
  }

  private long entry(long slot) {
    return slots.getAtIndex(ValueLayout.JAVA_LONG, slot);
  }

  private void grow() {
    MemorySegment old = slots;
    slots = region.allocate(2 * old.byteSize());
    mask = 2 * mask + 1;
    for (long at = 0; at < old.byteSize(); at += Long.BYTES) {
      long entry = old.get(ValueLayout.JAVA_LONG, at);
      if (entry != 0) {
        long slot = (entry >>> 32) & mask;
        while (entry(slot) != 0) {
          slot = (slot + 1) & mask;
        }
        slots.setAtIndex(ValueLayout.JAVA_LONG, slot, entry);
      }
    }
  }
}
