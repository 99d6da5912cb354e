package io.colstore.engine.batch;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.vector.Vector;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds pages in blocks, which go to a file when memory is short. Its creator closes it once no
 * thread reads them. Thread-safe.
 */
public final class PageStore implements AutoCloseable {
  /** The stores that have a block in memory, or had. */
  private static final Set<PageStore> OPEN = ConcurrentHashMap.newKeySet();

  private static final ThreadLocal<Long> SPILLED = ThreadLocal.withInitial(() -> 0L);

  private final SpillSpace space;
  private final boolean dictionaries;
  private final MemoryReservation reservation = new MemoryReservation();

  /** The blocks that are in memory. */
  private final List<Block> resident = new ArrayList<>();

  private volatile @Nullable SpillFile file;

  private final class Block {
    volatile byte @Nullable [] bytes;
    int used;

    /** Whether nothing more is written to it. */
    volatile boolean full;

    /** Where it lies in the file, once it has no bytes. */
    long position = -1;

    ByteBuffer read(int offset, int length) {
      byte[] held = bytes;
      if (held == null && position < 0) {
        throw new IllegalStateException("A page was read after it was freed.");
      }
      return held != null
          ? ByteBuffer.wrap(held, offset, length)
          : ByteBuffer.wrap(requireNonNull(file).read(position + offset, length));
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
    this.dictionaries = dictionaries;
  }

  public Writer writer() {
    return new Writer();
  }

  /** The block after one, with room for so many bytes. */
  private Block next(Block last, int length) {
    int size = Math.max(length, BlockPool.BLOCK_BYTES);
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

  /** Moves a block to the file, and returns the array that it had. */
  private synchronized byte[] spill(Block block) {
    byte[] bytes = requireNonNull(block.bytes);
    SpillFile open = file != null ? file : new SpillFile(space);
    file = open;
    block.position = open.append(bytes, block.used);
    block.bytes = null;
    resident.remove(resident.lastIndexOf(block));
    reservation.release(bytes.length);
    SPILLED.set(SPILLED.get() + block.used);
    return bytes;
  }

  /** Spills about so many bytes of any stores in this JVM, and returns how many that freed. */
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
    reservation.close();
    SpillFile open = file;
    file = null;
    if (open != null) {
      open.close();
    }
  }
}
