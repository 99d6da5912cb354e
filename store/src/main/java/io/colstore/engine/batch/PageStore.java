package io.colstore.engine.batch;
import org.jspecify.annotations.Nullable;
import java.util.ArrayList;
import io.colstore.store.data.vector.Vector;
import java.util.List;
import static java.util.Objects.requireNonNull;
import java.nio.ByteBuffer;

/** Holds the pages of one result. Its creator closes it once no thread reads them. Thread-safe. */
public final class PageStore implements AutoCloseable {
  private final MemoryReservation reservation = new MemoryReservation();
  private final List<Block> blocks = new ArrayList<>();

  private static final class Block {
    byte @Nullable [] bytes;
    int used;
  }

  private record Packed(Block block, int offset, int rows, long decodedBytes) implements Page {
    @Override
    public void appendTo(List<Vector> columns) {
      PageCodec.unpack(requireNonNull(block.bytes, "The page was freed."), offset, rows, columns);
    }
  }

  /** Adds pages, for one thread. */
  public final class Writer {
    private final PageCodec codec = new PageCodec();
    private Block block = new Block();

    /** A copy of some rows. */
    public Page pack(MaterializedRows rows, long decodedBytes) {
      ByteBuffer packed = codec.pack(rows);
      int length = packed.remaining();
      reservation.add(length);
      byte[] bytes = block.bytes;
      if (bytes == null || length > bytes.length - block.used) {
        bytes = length > BlockPool.BLOCK_BYTES ? new byte[length] : BlockPool.take();
        block = newBlock(bytes);
      }
      packed.get(bytes, block.used, length);
      block.used += length;
      return new Packed(block, block.used - length, rows.rows(), decodedBytes);
    }

    /** Rows that the caller no longer changes. */
    public Page keep(GrowingRows rows) {
      reservation.add(rows.bytes());
      return new Page.Decoded(rows.view(), rows.bytes());
    }
  }

  public Writer writer() {
    return new Writer();
  }

  private synchronized Block newBlock(byte[] bytes) {
    Block block = new Block();
    block.bytes = bytes;
    blocks.add(block);
    return block;
  }

  /** For what is derived from the pages, and lives as long. */
  public MemoryReservation reservation() {
    return reservation;
  }

  /** Frees the pages. It can be used again. */
  @Override
  public synchronized void close() {
    for (Block block : blocks) {
      BlockPool.give(requireNonNull(block.bytes));
      block.bytes = null;
    }
    blocks.clear();
    reservation.close();
  }
}
