package io.colstore.store.write.commit;

import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** What happened to a table between the snapshot that a change was planned on and a draft. */
public record InterveningChanges(CommitLog log, Snapshot base, Snapshot latest, CommitDraft draft) {
  /** Checks that the table is still the one that the change was planned on. */
  public static InterveningChanges of(
      CommitLog log, Snapshot base, @Nullable Snapshot latest, CommitDraft draft) {
    if (latest == null || !latest.definition().id().equals(base.definition().id())) {
      throw new ConflictException(log.storage().location(), "the table was dropped or replaced");
    }
    draft.plannedOn(base);
    return new InterveningChanges(log, base, latest, draft);
  }

  public ConflictException conflict(String cause) {
    return new ConflictException(log.storage().location(), cause);
  }

  /** The commits in between, read one by one as they are asked for. */
  Stream<Commit> commits() {
    return commitsAfter(base.version());
  }

  /** Those of them that follow a version. */
  public Stream<Commit> commitsAfter(long version) {
    if (base.version() < latest.expired().version()) {
      throw log.expired();
    }
    return LongStream.rangeClosed(version + 1, latest.version()).mapToObj(log::commit);
  }

  /** Refuses files that a clean-up may have taken for leftovers. */
  public void checkFilesKept(long startedMillis) {
    if (startedMillis < latest.expired().orphanMillis()) {
      throw conflict("it ran for so long that a vacuum took its files for leftovers");
    }
  }

  /** How many rows have left the front of the delta, which lowers every position in it. */
  private long trimmed() {
    return draft.delta().start().row() - base.delta().start().row();
  }

  /** Those of the base's rows that are no longer where they were: deleted, or moved by a merge. */
  public RowPositions gone(RowPositions rows) {
    RowPositions gone = new RowPositions();
    rows.forEach(
        (source, positions) -> {
          if (source == DeltaState.ID) {
            gone.add(
                source,
                RoaringBitmap.andNot(
                    positions,
                    shift(
                        RoaringBitmap.andNot(shift(positions, -trimmed()), draft.delta().deleted()),
                        trimmed())));
          } else {
            gone.add(source, draft.gone(source, positions));
          }
        });
    return gone;
  }

  private static RoaringBitmap shift(RoaringBitmap positions, long by) {
    return Math.abs(by) > Integer.MAX_VALUE
        ? new RoaringBitmap()
        : RoaringBitmap.addOffset(positions, by);
  }

  /**
   * What has become of some rows.
   *
   * @param live where they are in the draft
   * @param deleted where they were last; a position in the delta counts as in the base
   */
  record Followed(RowPositions live, RowPositions deleted) {}

  /** Follows rows of the base, or rows that were added since, to where merges have taken them. */
  Followed follow(RowPositions rows) {
    RowPositions now = rows.copy();
    RowPositions gone = gone(rows);
    RowPositions deleted = new RowPositions();
    if (!gone.isEmpty()) {
      now.removeAll(gone);
      commits()
          .flatMap(commit -> commit.actions(Action.Move.class))
          .filter(move -> move.sources().stream().anyMatch(gone::hasAny))
          .forEach(
              move ->
                  gone.add(
                      move.target(),
                      MovesFile.follow(
                          log.storage(), move.target(), gone, base.delta().start().row())));
      deleted.addAll(gone(gone));
      gone.removeAll(deleted);
      now.addAll(gone);
    }
    RowPositions live = new RowPositions();
    now.forEach(
        (source, positions) ->
            live.add(source, source == DeltaState.ID ? shift(positions, -trimmed()) : positions));
    return new Followed(live, deleted);
  }

  /**
   * Deletes rows of the base from where merges have taken them; fails if another change took one
   * first.
   */
  void delete(RowPositions rows) {
    Followed followed = follow(rows);
    if (!followed.deleted.isEmpty()) {
      throw conflict("both changed the same row");
    }
    followed.live.forEach(draft::delete);
  }
}
