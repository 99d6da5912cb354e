package io.colstore.store.maintenance.vacuum;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The files of a log up to the oldest version that stays. Commits hold rows and statistics, and can
 * go only once a checkpoint stands in for them.
 *
 * @param files all that are in the log
 */
record ExpiredLog(CommitLog log, Snapshot oldest, List<Storage.Entry> files) {
  private static final int INTERVAL = CommitLog.CHECKPOINT_INTERVAL;

  /** The last sound checkpoint that the oldest version can start from, or 0. */
  long checkpoint() {
    return files.stream()
        .map(FileKind.CHECKPOINT::number)
        .filter(version -> version > 0 && version <= oldest.version())
        .sorted(Comparator.reverseOrder())
        .filter(version -> log.findSound(FileKind.CHECKPOINT, version) != null)
        .findFirst()
        .orElse(0L);
  }

  long nextCheckpoint() {
    return (oldest.version() / INTERVAL + 1) * INTERVAL;
  }

  /**
   * Whether the files from the checkpoint on may hold deleted values that have left the table's
   * segments and its delta.
   */
  boolean mayHoldDeletedValues() {
    Snapshot start = log.rebuild(checkpoint());
    boolean deleted =
        oldest.definition().hasDroppedFields()
            || !start.delta().deleted().isEmpty()
            || start.segments().mayHaveDeletions();
    for (long version = start.version(); version <= oldest.version(); version++) {
      Commit commit = log.commit(version);
      boolean removes =
          commit.has(Action.RemoveSegment.class)
              || commit.has(Action.RemovePart.class)
              || commit.has(Action.PatchPart.class)
              || commit.has(Action.TrimDelta.class);
      // A merge also deletes the rows that it moves.
      deleted |=
          commit.header().rowsDeleted() > 0
              || (!commit.has(Action.Move.class)
                  && (removes || commit.has(Action.DeleteRows.class)));
      if (deleted && removes) {
        return true;
      }
    }
    return false;
  }

  /**
   * What lies before a checkpoint and before the oldest version's delta, from old to new.
   *
   * @param checkpoint after the oldest version, one that a clean-up would commit its way to
   * @param thorough whether spare checkpoints and packed rows go too
   */
  List<Storage.Entry> unneeded(long checkpoint, boolean thorough) {
    DeltaState delta = oldest.delta();
    long deltaStart = delta.rows() == 0 ? Long.MAX_VALUE : delta.start().version();
    long floor = Math.min(firstKept(checkpoint), deltaStart);
    return files.stream()
        .filter(
            file ->
                Stream.of(FileKind.COMMIT, FileKind.CHECKPOINT, FileKind.PACK)
                        .anyMatch(kind -> isBefore(kind, file, floor))
                    || (thorough && isSpare(file, checkpoint, deltaStart)))
        .sorted(Comparator.comparing(Storage.Entry::name))
        .toList();
  }

  private boolean isSpare(Storage.Entry file, long checkpoint, long deltaStart) {
    return isBefore(FileKind.CHECKPOINT, file, checkpoint)
        || (isBefore(FileKind.PACK, file, oldest.version() + 1)
            && FileKind.PACK.number(file) - INTERVAL + 1 < deltaStart);
  }

  private static boolean isBefore(FileKind kind, Storage.Entry file, long version) {
    return kind.number(file) >= 0 && kind.number(file) < version;
  }

  /**
   * A stream that had caught up before a clean-up committed its way to a checkpoint must still find
   * the commits in between, to see that they add no rows.
   */
  private long firstKept(long checkpoint) {
    if (checkpoint <= oldest.version()) {
      Commit last = log.findSound(FileKind.COMMIT, checkpoint);
      if (last == null || !last.has(Action.Expire.class)) {
        return checkpoint;
      }
    }
    long first = Math.min(checkpoint, oldest.version() + 1);
    while (first > checkpoint - INTERVAL + 1 && holdsNothingOld(first - 1)) {
      first--;
    }
    return first;
  }

  private boolean holdsNothingOld(long version) {
    Commit commit = log.findSound(FileKind.COMMIT, version);
    return commit != null
        && commit.header().rowsAdded() + commit.header().rowsDeleted() == 0
        && commit
            .actions(Action.Define.class)
            .allMatch(define -> define.definition().equals(oldest.definition()))
        && commit
            .actions(Action.PutSegment.class)
            .allMatch(put -> oldest.segment(put.segment().id()) != null)
        && commit
            .actions(Action.PutPart.class)
            .allMatch(put -> oldest.segments().parts().containsKey(put.part().id()));
  }
}
