package io.colstore.store.write.commit;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.write.WriteResult;
import org.roaringbitmap.RoaringBitmap;

/**
 * Some rows that a transaction adds.
 *
 * @param updated whether they are what an UPDATE made of other rows, and so may replace none
 * @param deleted those that the same transaction deleted again
 */
public record NewRows(WriteResult.Part part, boolean updated, RoaringBitmap deleted) {
  public NewRows(WriteResult.Part part, boolean updated) {
    this(part, updated, new RoaringBitmap());
  }

  /** Adds the rows to a draft, without those that were deleted or have {@code lost} their key. */
  void addTo(CommitDraft draft, RoaringBitmap lost) {
    RoaringBitmap dead = RoaringBitmap.or(deleted, lost);
    draft.count(part.rows() - dead.getLongCardinality(), 0);
    switch (part) {
      case WriteResult.InSegment(SegmentInfo info) -> {
        // Added even if no row is left, so that the log knows the file and a vacuum removes it.
        draft.add(new Action.PutSegment(new LiveSegment(info, DeletionVector.NONE)));
        draft.delete(info.id(), dead);
      }
      case WriteResult.InCommit(int rows, byte[] arrow) -> {
        if (dead.getCardinality() < rows) {
          int first = draft.delta().rows();
          draft.add(new Action.AppendRows(rows, arrow));
          draft.delete(DeltaState.ID, RoaringBitmap.addOffset(dead, first));
        }
      }
    }
  }
}
