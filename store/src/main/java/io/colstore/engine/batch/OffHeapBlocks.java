package io.colstore.engine.batch;

import io.colstore.memory.MemoryBudget;
import io.colstore.memory.MemoryLimitException;
import io.colstore.memory.Region;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Copies of one store's blocks off the heap, which are freed together. Its creator closes it. */
final class OffHeapBlocks implements AutoCloseable {
  private static final AtomicLong TOTAL = new AtomicLong();

  private final long mostBytes;
  private Region region = new Region();
  private long held;

  /** All in this JVM may take so many bytes together. */
  OffHeapBlocks(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  /** What all in this JVM take. */
  static long total() {
    return TOTAL.get();
  }

  /** A copy of the start of an array, or null if there is no room. */
  @Nullable MemorySegment tryCopy(byte[] bytes, int length) {
    long total = TOTAL.get() + length;
    if (total > mostBytes
        || total + MemoryReservation.total() > MemoryBudget.global().limit() / 4 * 3) {
      return null;
    }
    try {
      MemorySegment copy = region.allocate(length);
      MemorySegment.copy(bytes, 0, copy, ValueLayout.JAVA_BYTE, 0, length);
      return copy;
    } catch (MemoryLimitException _) {
      return null;
    } finally {
      TOTAL.addAndGet(region.bytes() - held);
      held = region.bytes();
    }
  }

  long bytes() {
    return held;
  }

  /** Frees the copies. It can be used again. */
  @Override
  public void close() {
    region.close();
    region = new Region();
    TOTAL.addAndGet(-held);
    held = 0;
  }
}
