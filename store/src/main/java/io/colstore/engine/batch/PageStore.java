package io.colstore.engine.batch;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds pages in blocks. A full one moves off the heap if there is room, and any goes to a file
 * when memory is short. Its creator closes it once no thread reads them. Thread-safe.
 */
public final class PageStore implements AutoCloseable {
  /** The stores that have a block in memory, or had. */
  private static final Set<PageStore> OPEN = ConcurrentHashMap.newKeySet();

  private static final ThreadLocal<Long> SPILLED = ThreadLocal.withInitial(() -> 0L);

  private final SpillSpace space;
  private final boolean dictionaries;
  private final MemoryReservation reservation = new MemoryReservation();

  /** The blocks that are on the heap. */
  private final List<Block> resident = new ArrayList<>();

  /** Those that are off it, and their memory. */
  private final List<Block> moved = new ArrayList<>();

  private final OffHeapBlocks offHeap;

  private volatile @Nullable SpillFile file;

  private final class Block {
    volatile byte @Nullable [] bytes;
    int used;

    /** Whether nothing more is written to it. */
    volatile boolean full;

    /** Where it lies once it has no bytes: off the heap, or else in the file. */
    @Nullable MemorySegment copy;

    long position = -1;

    ByteBuffer read(int offset, int length) {
      byte[] held = bytes;
      if (held != null) {
        return ByteBuffer.wrap(held, offset, length);
      }
      synchronized (PageStore.this) {
        if (copy != null) {
          return ByteBuffer.wrap(copy.asSlice(offset, length).toArray(ValueLayout.JAVA_BYTE));
        }
      }
      if (position < 0) {
        throw new IllegalStateException("A page was read after it was freed.");
      }
      return ByteBuffer.wrap(requireNonNull(file).read(position + offset, length));
    }
  }

  private record Packed(Block block, int offset, int length, int rows, long decodedBytes)
      implements Page {
    @Override
    public void appendTo(List<Vector> columns) {
      PageCodec.unpack(packed(), rows, columns);
    }

    @Override
    public ByteBuffer packed() {
      return block.read(offset, length);
    }
  }

  /** Adds pages, for one thread. None may be read until it has finished. */
  public final class Writer {
    private final PageCodec codec = new PageCodec(dictionaries);
    private Block block = new Block();

    /** A copy of some rows. */
    public Page pack(GrowingRows rows) {
      return add(rows.rows(), rows.bytes(), codec.pack(rows.view()));
    }

    /** A copy of rows that are already packed. */
    public Page add(int rows, long decodedBytes, ByteBuffer packed) {
      int length = packed.remaining();
      byte[] bytes = block.bytes;
      if (bytes == null || length > bytes.length - block.used) {
        block = next(block, length);
      }
      packed.get(requireNonNull(block.bytes), block.used, length);
      block.used += length;
      return new Packed(block, block.used - length, length, rows, decodedBytes);
    }

    /** Rows that the caller no longer changes. They stay in memory. */
    public Page keep(GrowingRows rows) {
      reservation.add(rows.bytes());
      return new Page.Decoded(rows.view(), rows.bytes());
    }

    public void finish() {
      block.full = true;
    }
  }

  public PageStore(SpillSpace space) {
    this(space, false);
  }

  /** With {@code dictionaries}, a page holds each string once, which is worth it if it is sent. */
  public PageStore(SpillSpace space, boolean dictionaries) {
    this.space = space;
    offHeap = new OffHeapBlocks(space.offHeapBytes());
    this.dictionaries = dictionaries;
  }

  public Writer writer() {
    return new Writer();
  }

  /** The block after one, with room for so many bytes. */
  private Block next(Block last, int length) {
    int size = Math.max(length, BlockPool.BLOCK_BYTES);
    moveOffHeap(last);
    boolean fits = reservation.tryAddSpillable(size);
    if (!fits) {
      if (last.bytes != null) {
        BlockPool.give(spill(last));
      }
      reservation.add(size);
    }
    last.full = true;
    Block block = new Block();
    block.bytes = size > BlockPool.BLOCK_BYTES ? new byte[size] : BlockPool.take();
    synchronized (this) {
      resident.add(block);
      OPEN.add(this);
    }
    return block;
  }

  private synchronized void moveOffHeap(Block block) {
    byte[] bytes = block.bytes;
    block.copy = bytes == null ? null : offHeap.tryCopy(bytes, block.used);
    if (block.copy != null) {
      moved.add(block);
      BlockPool.give(dropArray(block));
    }
  }

  /** Moves a block from the heap to the file, and returns the array that it had. */
  private synchronized byte[] spill(Block block) {
    write(block, requireNonNull(block.bytes));
    return dropArray(block);
  }

  private void write(Block block, byte[] bytes) {
    SpillFile open = file != null ? file : new SpillFile(space);
    file = open;
    block.position = open.append(bytes, block.used);
    SPILLED.set(SPILLED.get() + block.used);
  }

  private byte[] dropArray(Block block) {
    byte[] bytes = requireNonNull(block.bytes);
    block.bytes = null;
    resident.remove(resident.lastIndexOf(block));
    reservation.release(bytes.length);
    return bytes;
  }

  /** How much the pages of all stores in this JVM take off the heap. */
  public static long offHeapBytes() {
    return OffHeapBlocks.total();
  }

  /** Spills at least so many of those bytes if it can, and returns how many that freed. */
  public static long reclaimOffHeap(long bytes) {
    long freed = 0;
    for (PageStore store : OPEN) {
      freed += freed < bytes ? store.spillMoved() : 0;
    }
    return freed;
  }

  private synchronized long spillMoved() {
    for (; !moved.isEmpty(); moved.removeLast().copy = null) {
      write(moved.getLast(), requireNonNull(moved.getLast().copy).toArray(ValueLayout.JAVA_BYTE));
    }
    long freed = offHeap.bytes();
    offHeap.close();
    return freed;
  }

  /**
   * Spills about so many bytes that any stores in this JVM have on the heap, and returns how many
   * that freed.
   */
  public static long reclaim(long bytes) {
    long freed = 0;
    for (PageStore store : OPEN) {
      freed += store.spillFull(bytes - freed);
    }
    return freed;
  }

  /** Some thread may still be reading their arrays, so those are not used again. */
  private synchronized long spillFull(long bytes) {
    long freed = 0;
    for (int i = resident.size() - 1; i >= 0 && freed < bytes; i--) {
      freed += resident.get(i).full ? spill(resident.get(i)).length : 0;
    }
    return freed;
  }

  /** How many bytes this thread has written to spill files in its life. */
  public static long spilledByThread() {
    return SPILLED.get();
  }

  /** Frees the pages. It can be used again. */
  @Override
  public synchronized void close() {
    OPEN.remove(this);
    for (Block block : resident) {
      BlockPool.give(requireNonNull(block.bytes));
      block.bytes = null;
    }
    resident.clear();
    moved.forEach(block -> block.copy = null);
    moved.clear();
    offHeap.close();
    reservation.close();
    SpillFile open = file;
    file = null;
    if (open != null) {
      open.close();
    }
  }
}
