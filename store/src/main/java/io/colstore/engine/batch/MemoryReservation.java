package io.colstore.engine.batch;

import io.colstore.memory.MemoryBudget;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory that a query holds. It lies on the heap, where it is fastest to make and to read, so it is
 * counted both against the {@link MemoryBudget} and against a share of the heap. Whoever holds the
 * memory closes its reservation. Thread-safe.
 */
public final class MemoryReservation implements AutoCloseable {
  private static final long HEAP_LIMIT = limit(Long.MAX_VALUE, Runtime.getRuntime().maxMemory());
  private static final AtomicLong ON_HEAP = new AtomicLong();

  private long reserved;

  /** How much all queries of a JVM can hold, given its budget and the size of its heap. */
  public static long limit(long budget, long heap) {
    // Tables are copied once as they are finished, and the engine needs room too.
    return Math.min(budget, heap / 5 * 2);
  }

  /** How much all queries of this JVM can hold. */
  public static long limit() {
    return Math.min(MemoryBudget.global().limit(), HEAP_LIMIT);
  }

  /** How much is reserved. */
  public synchronized long bytes() {
    return reserved;
  }

  /** Reserves more bytes, or throws. */
  public synchronized void add(long bytes) {
    set(reserved + bytes);
  }

  /** Reserves so many bytes in all, or throws. */
  public synchronized void set(long bytes) {
    if (!trySet(bytes)) {
      throw OverBudgetException.ofBytes(bytes);
    }
  }

  /** Reserves so many bytes in all if they fit, and says whether they did. */
  public synchronized boolean trySet(long bytes) {
    long more = bytes - reserved;
    if (more <= 0) {
      ON_HEAP.addAndGet(more);
      MemoryBudget.global().release(-more);
    } else if (ON_HEAP.addAndGet(more) > HEAP_LIMIT || !MemoryBudget.global().tryReserve(more)) {
      ON_HEAP.addAndGet(-more);
      return false;
    }
    reserved = bytes;
    return true;
  }

  /** Gives everything back. The reservation can be used again. */
  @Override
  public void close() {
    set(0);
  }
}
