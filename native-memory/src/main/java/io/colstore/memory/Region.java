package io.colstore.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Off-heap buffers that are reserved in the global budget and freed together. Whoever creates the
 * region closes it, from any thread, after which any access to its buffers throws. Thread-safe.
 */
public final class Region implements AutoCloseable {
  private static final long BLOCK_ALIGNMENT = 64;
  private static final long MIN_BLOCK = 1 << 10;
  private static final long MAX_BLOCK = 1 << 20;

  private final MemoryBudget budget = MemoryBudget.global();
  private final boolean shared;
  // Opened on first use, so that closing an unused region pauses nobody.
  private @Nullable Arena arena;
  private MemorySegment block = MemorySegment.NULL;
  private long blockUsed;
  private long held;
  private boolean closed;

  public Region() {
    this(true);
  }

  private Region(boolean shared) {
    this.shared = shared;
  }

  /** A region that only the calling thread uses and closes, so that closing it pauses no other. */
  public static Region confined() {
    return new Region(false);
  }

  /**
   * Returns zeroed memory, or throws {@link MemoryLimitException}. It is aligned to 8 bytes, and to
   * 64 if it is over a quarter of a megabyte.
   */
  public synchronized MemorySegment allocate(long bytes) {
    checkOpen();
    if (MemoryBudget.checkSize(bytes) > block.byteSize() - blockUsed) {
      long blockSize = Math.clamp(Long.highestOneBit(held), MIN_BLOCK, MAX_BLOCK);
      // A large request gets its own block, which bounds the unused end of a shared one.
      if (bytes > blockSize / 4) {
        return allocateBlock(bytes);
      }
      block = allocateBlock(blockSize);
      blockUsed = 0;
    }
    MemorySegment buffer = block.asSlice(blockUsed, bytes);
    blockUsed += (bytes + Long.BYTES - 1) & -Long.BYTES;
    return buffer;
  }

  @SuppressWarnings("MustBeClosedChecker") // close() closes the arena.
  private MemorySegment allocateBlock(long bytes) {
    budget.reserve(bytes);
    try {
      if (arena == null) {
        arena = shared ? Arena.ofShared() : Arena.ofConfined();
      }
      MemorySegment allocated = arena.allocate(bytes, BLOCK_ALIGNMENT);
      held += bytes;
      return allocated;
    } catch (RuntimeException | OutOfMemoryError refused) {
      budget.release(bytes);
      throw refused;
    }
  }

  /** The bytes that this region has reserved in the budget. */
  public synchronized long bytes() {
    return held;
  }

  /** Frees every buffer. Further calls do nothing. */
  @Override
  public synchronized void close() {
    if (arena != null) {
      arena.close();
      arena = null;
    }
    budget.release(held);
    held = 0;
    closed = true;
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("The memory region is closed.");
    }
  }
}
