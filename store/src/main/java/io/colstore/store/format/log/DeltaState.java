package io.colstore.store.format.log;

import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Which rows of small commits have not been merged yet: all those of the commits from {@code
 * start.version} to {@code lastVersion}, in order. A row's position counts from the first of them.
 *
 * <p>After 100 earlier rows were merged, the start is row 100 at version 5:
 *
 * <pre>
 * version    5        6          7
 * commit     3 rows   a delete   2 rows
 * position   0 1 2               3 4
 * deleted      1
 * </pre>
 *
 * @param lastCommit the id of the commit {@code lastVersion}, the last that added rows
 * @param deleted positions; nobody changes the bitmap
 */
public record DeltaState(
    Mark start, int rows, long bytes, long lastVersion, long lastCommit, RoaringBitmap deleted)
    implements Serializable {
  /** Stands for the delta where a segment's id is expected. */
  public static final long ID = 0;

  static final DeltaState EMPTY =
      new DeltaState(new Mark(0, 0, 0), 0, 0, 0, 0, new RoaringBitmap());

  /**
   * A point between commits: the rows and bytes that ever entered the delta before {@code version}.
   */
  public record Mark(long row, long bytes, long version) implements Serializable {
    void write(ByteWriter out) {
      out.writeUnsigned(row).writeUnsigned(bytes).writeUnsigned(version);
    }

    static Mark read(ByteReader in) {
      return new Mark(in.readUnsigned(), in.readUnsigned(), in.readUnsigned());
    }
  }

  public int liveRows() {
    return rows - deleted.getCardinality();
  }

  /** The point after these rows, given the next version. */
  public Mark end(long version) {
    return new Mark(start.row + rows, start.bytes + bytes, version);
  }

  DeltaState append(Action.AppendRows added, long version, long commit) {
    return new DeltaState(
        rows == 0 ? end(version) : start,
        Math.addExact(rows, added.rows()),
        bytes + added.arrow().length,
        version,
        commit,
        deleted);
  }

  public DeltaState delete(RoaringBitmap positions) {
    return new DeltaState(
        start, rows, bytes, lastVersion, lastCommit, RoaringBitmap.or(deleted, positions));
  }

  DeltaState trim(Mark newStart) {
    int gone = Math.toIntExact(newStart.row - start.row);
    return new DeltaState(
        newStart,
        rows - gone,
        bytes - (newStart.bytes - start.bytes),
        lastVersion,
        lastCommit,
        RoaringBitmap.addOffset(deleted, -gone));
  }

  void write(ByteWriter out) {
    start.write(out);
    out.writeUnsigned(rows).writeUnsigned(bytes).writeUnsigned(lastVersion).writeLong(lastCommit);
    DeletionVector.writeBitmap(deleted, out);
  }

  static DeltaState read(ByteReader in) {
    return new DeltaState(
        Mark.read(in),
        in.readCount(),
        in.readUnsigned(),
        in.readUnsigned(),
        in.readLong(),
        DeletionVector.readBitmap(in));
  }
}
