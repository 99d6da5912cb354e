package io.colstore.store.format.segment;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import org.roaringbitmap.RoaringBitmap;

/**
 * The deleted rows of a segment: those in a file, if there is one, and those deleted since. Nobody
 * changes the bitmaps.
 *
 * <pre>
 * in the log:    file's id | rows in that file | length | bitmap of the recent rows
 * a .del file:   header | length | bitmap, in Roaring's portable form | CRC32C (4)
 * </pre>
 *
 * @param file the id of a {@code .del} file, or 0
 */
public record DeletionVector(long file, int inFile, RoaringBitmap recent) implements Serializable {
  public static final DeletionVector NONE = new DeletionVector(0, 0, new RoaringBitmap());

  /** A larger bitmap leaves the log for a file, so that checkpoints and tasks stay small. */
  private static final int MAX_RECENT_BYTES = 32 << 10;

  public int count() {
    return inFile + recent.getCardinality();
  }

  /** Adds rows that were not deleted before. */
  public DeletionVector plus(RoaringBitmap rows) {
    return new DeletionVector(file, inFile, RoaringBitmap.or(recent, rows));
  }

  public boolean outgrowsLog() {
    return recent.serializedSizeInBytes() > MAX_RECENT_BYTES;
  }

  /** The same rows, all in a new file. */
  public DeletionVector spill(Storage storage) {
    long id = FileKind.newId();
    RoaringBitmap all = load(storage);
    FileKind.DELETIONS.write(storage, id, writeBitmap(all, FileKind.DELETIONS.start(id)));
    return new DeletionVector(id, all.getCardinality(), new RoaringBitmap());
  }

  /** All deleted positions. */
  public RoaringBitmap load(Storage storage) {
    if (file == 0) {
      return recent;
    }
    try (Storage.Blob blob = FileKind.DELETIONS.open(storage, file)) {
      ByteReader in = FileKind.DELETIONS.unseal(storage, file, blob);
      RoaringBitmap stored = readBitmap(in);
      in.require(
          stored.getCardinality() == inFile && lieBelow(stored, TableDefinition.MAX_SEGMENT_ROWS),
          "it does not hold the rows that the log counts");
      stored.or(recent);
      return stored;
    }
  }

  /** Whether all positions are those of a source with so many rows. */
  public static boolean lieBelow(RoaringBitmap positions, int rows) {
    return positions.isEmpty() || Integer.toUnsignedLong(positions.last()) < rows;
  }

  public void write(ByteWriter out) {
    writeBitmap(recent, out.writeUnsigned(file).writeUnsigned(inFile));
  }

  public static DeletionVector read(ByteReader in) {
    DeletionVector read =
        new DeletionVector(
            in.readUnsigned(), in.readCount(TableDefinition.MAX_SEGMENT_ROWS), readBitmap(in));
    in.require(
        read.file > 0 || (read.file == 0 && read.inFile == 0), "it names no file of deleted rows");
    return read;
  }

  /** Writes a bitmap in Roaring's portable form, or an empty one as no bytes. */
  public static ByteWriter writeBitmap(RoaringBitmap rows, ByteWriter out) {
    if (rows.isEmpty()) {
      return out.writeUnsigned(0);
    }
    RoaringBitmap compact = rows.clone();
    compact.runOptimize();
    if (!compact.validate()) {
      // Readers accept only the canonical form, which not every operation on bitmaps keeps.
      compact = RoaringBitmap.bitmapOf(rows.toArray());
    }
    ByteBuffer bytes = ByteBuffer.allocate(compact.serializedSizeInBytes());
    compact.serialize(bytes);
    return out.writeBytes(bytes.array());
  }

  public static RoaringBitmap readBitmap(ByteReader in) {
    byte[] bytes = in.readBytes();
    RoaringBitmap rows = new RoaringBitmap();
    try {
      if (bytes.length > 0) {
        rows.deserialize(ByteBuffer.wrap(bytes));
      }
      if (rows.validate()) {
        return rows;
      }
    } catch (IOException | RuntimeException e) {
      throw in.damaged("a bitmap cannot be read: " + e);
    }
    throw in.damaged("a bitmap is out of order");
  }
}
