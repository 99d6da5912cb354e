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

  /** How much of that the budget has granted. */
  private long budgeted;

  /** How much all queries of a JVM can hold, given its budget and the size of its heap. */
  public static long limit(long budget, long heap) {
    // Tables are copied once as they are finished, and the engine needs room too.
    return Math.min(budget, heap / 5 * 2);
  }

  /** How much all queries of this JVM can hold. */
  public static long limit() {
    return Math.min(MemoryBudget.global().limit(), HEAP_LIMIT);
  }

  /** How much all queries of this JVM hold on the heap. */
  public static long total() {
    return ON_HEAP.get();
  }

  /** Reserves so many bytes in all. Only for one thread. */
  public void set(long bytes) {
    long more = bytes - reserved;
    if (more > 0) {
      add(more);
    } else {
      release(-more);
    }
  }

  /**
   * Reserves more bytes, and spills pages to make room. Where that is not enough it goes over the
   * budget, since the work in hand cannot wait. It throws at the heap's share.
   */
  public void add(long bytes) {
    // The rest of the budget is for reading deltas.
    while (!tryAdd(bytes, limit() / 8 * 7, true)) {
      if (PageStore.reclaim(bytes) == 0) {
        if (!tryAdd(bytes, HEAP_LIMIT, false)) {
          throw OverBudgetException.ofBytes(bytes);
        }
        return;
      }
    }
  }

  /** Reserves more bytes only if that leaves room for work that cannot spill. */
  boolean tryAddSpillable(long bytes) {
    return tryAdd(bytes, limit() / 4 * 3, true);
  }

  private synchronized boolean tryAdd(long bytes, long most, boolean inBudget) {
    MemoryBudget budget = MemoryBudget.global();
    long total = ON_HEAP.addAndGet(bytes);
    if (total > most
        || (inBudget
            && (total + OffHeapBlocks.total() > budget.limit() / 8 * 7
                || !budget.tryReserve(bytes)))) {
      ON_HEAP.addAndGet(-bytes);
      return false;
    }
    reserved += bytes;
    budgeted += inBudget ? bytes : 0;
    return true;
  }

  synchronized void release(long bytes) {
    reserved -= bytes;
    ON_HEAP.addAndGet(-bytes);
    long excess = Math.max(0, budgeted - reserved);
    MemoryBudget.global().release(excess);
    budgeted -= excess;
  }

  /** Gives everything back. The reservation can be used again. */
  @Override
  public synchronized void close() {
    release(reserved);
  }
}
