package io.colstore.store.maintenance.merge;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.write.commit.CommitDraft;
import io.colstore.store.write.commit.InterveningChanges;
import io.colstore.store.write.commit.MovesFile;
import io.colstore.store.write.commit.RowPositions;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Commits a step. The merger is optimistic: it holds no lock while it works, and here makes up for
 * what users did meanwhile. Rows that they deleted are deleted in its output too. Only another
 * merge of the same rows, an overwrite or a restore makes it give up.
 *
 * <pre>
 * version 7   the step reads rows 0 to 3 of segment A, and writes them to segment N
 * version 8   a user deletes row 2 of A
 * version 9   the step deletes rows 0, 1 and 3 of A, adds N, and deletes there what was row 2
 * </pre>
 */
record MergeStepChange(MergeStep step, MergeStep.Output output) {
  void draft(InterveningChanges intervening, ConcurrentDeletes concurrent) {
    Storage storage = intervening.log().storage();
    Snapshot base = intervening.base();
    CommitDraft draft = intervening.draft();
    RowPositions taken = new RowPositions();
    step.pieces().forEach(piece -> taken.add(piece.source().id(), piece.live(storage)));
    RowPositions gone = intervening.gone(taken);
    List<Long> sources = step.sources();
    if (!gone.isEmpty() && concurrent.took(sources, intervening)) {
      throw intervening.conflict("another merge or an overwrite took the same rows");
    }
    taken.forEach(
        (source, positions) -> {
          if (source != DeltaState.ID) {
            draft.delete(source, RoaringBitmap.andNot(positions, gone.of(source)));
          }
        });
    DeltaState.Mark end = base.delta().end(base.version() + 1);
    if (sources.contains(DeltaState.ID) && end.row() > draft.delta().start().row()) {
      draft.add(new Action.TrimDelta(end));
    }
    for (SegmentInfo segment : output.segments()) {
      draft.add(new Action.PutSegment(new LiveSegment(segment, DeletionVector.NONE)));
      draft.add(new Action.Move(concurrent.merge(), segment.id(), sources));
      if (!gone.isEmpty()) {
        draft.delete(
            segment.id(), MovesFile.follow(storage, segment.id(), gone, step.deltaStart()));
      }
    }
  }
}
