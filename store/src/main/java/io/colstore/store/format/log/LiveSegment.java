package io.colstore.store.format.log;

import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.Storage;
import org.roaringbitmap.RoaringBitmap;

/** A segment of a snapshot, with the rows that are deleted from it there. */
public record LiveSegment(SegmentInfo info, DeletionVector deletions) {
  public long id() {
    return info.id();
  }

  public int liveRows() {
    return info.rows() - deletions.count();
  }

  /** Whether it has a live row, and no deleted one that is not there. */
  boolean isSound() {
    return deletions.count() < info.rows()
        && DeletionVector.lieBelow(deletions.recent(), info.rows());
  }

  /** Whether these can be live rows of it, as far as the log tells. */
  public boolean hasLive(RoaringBitmap positions) {
    return positions.getLongCardinality() <= liveRows()
        && DeletionVector.lieBelow(positions, info.rows())
        && !RoaringBitmap.intersects(positions, deletions.recent());
  }

  /** The positions of the rows that are not deleted. */
  public RoaringBitmap live(Storage storage) {
    return RoaringBitmap.flip(deletions.load(storage), 0L, info.rows());
  }

  void write(ByteWriter out) {
    out.writeRecord(info::write);
    deletions.write(out);
  }

  static LiveSegment read(ByteReader in) {
    return new LiveSegment(SegmentInfo.read(in.readRecord()), DeletionVector.read(in));
  }
}
