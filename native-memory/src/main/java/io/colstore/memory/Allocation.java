package io.colstore.memory;

import java.lang.foreign.MemorySegment;

/**
 * One zeroed, 64-byte aligned piece of off-heap memory, charged to the global budget. Whoever
 * creates it closes it, from any thread. Closing pauses every thread briefly, so many small buffers
 * belong in one {@link Region}.
 */
public final class Allocation implements AutoCloseable {
  private final Region region;
  private final MemorySegment segment;

  private Allocation(Region region, MemorySegment segment) {
    this.region = region;
    this.segment = segment;
  }

  /** Allocates the bytes, or throws {@link MemoryLimitException}. */
  public static Allocation of(long bytes) {
    Region region = new Region();
    return new Allocation(region, region.allocateBlock(bytes));
  }

  public MemorySegment segment() {
    return segment;
  }

  /** Frees the memory. Further calls do nothing. */
  @Override
  public void close() {
    region.close();
  }
}
