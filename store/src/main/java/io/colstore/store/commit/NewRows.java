package io.colstore.store.commit;

import io.colstore.store.log.Action;
import io.colstore.store.log.DeltaState;
import io.colstore.store.log.LiveSegment;
import io.colstore.store.predicate.Predicate;
import io.colstore.store.segment.Deletions;
import io.colstore.store.segment.SegmentInfo;
import io.colstore.store.storage.Storage;
import io.colstore.store.type.Schema;
import io.colstore.store.write.Written;
import org.roaringbitmap.RoaringBitmap;

/**
 * Some rows that a transaction adds.
 *
 * @param deleted those that the same transaction deleted again
 */
public record NewRows(Written.Part part, RoaringBitmap deleted) {
  public NewRows(Written.Part part) {
    this(part, new RoaringBitmap());
  }

  /** Deletes the rows that match. */
  public void deleteWhere(Storage storage, Schema schema, Predicate predicate) {
    Positions.matching(storage, part.task(schema, predicate))
        .forEach((_, positions) -> deleted.or(positions));
  }

  /** Adds the rows to a draft, without those that were deleted or have {@code lost} their key. */
  void addTo(Draft draft, RoaringBitmap lost) {
    RoaringBitmap dead = RoaringBitmap.or(deleted, lost);
    draft.count(part.rows() - dead.getLongCardinality(), 0);
    switch (part) {
      case Written.InSegment(SegmentInfo info) -> {
        // Added even if no row is left, so that the log knows the file and a vacuum removes it.
        draft.add(new Action.PutSegment(new LiveSegment(info, Deletions.NONE)));
        draft.delete(info.id(), dead);
      }
      case Written.InCommit(int rows, byte[] arrow) -> {
        if (dead.getCardinality() < rows) {
          int first = draft.delta().rows();
          draft.add(new Action.AppendRows(rows, arrow));
          draft.delete(DeltaState.ID, RoaringBitmap.addOffset(dead, first));
        }
      }
    }
  }
}
