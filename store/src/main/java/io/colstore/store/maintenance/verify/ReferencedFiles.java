package io.colstore.store.maintenance.verify;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.write.commit.MovesFile;
import io.colstore.store.write.commit.RowPositions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The files in {@code data} that retained versions name, with what the log says of them. */
final class ReferencedFiles {
  /** For each segment, the definitions that it is read under. */
  private final Map<SegmentInfo, List<TableDefinition>> segments = new LinkedHashMap<>();

  /** For each file of deleted rows, the last state of its segment that uses it. */
  private final Map<Long, LiveSegment> deletions = new LinkedHashMap<>();

  private final Set<Long> moves = new LinkedHashSet<>();

  void addAll(Snapshot snapshot) {
    snapshot.segments().forEach(segment -> add(segment, snapshot));
  }

  /** Adds what a commit names. {@code result} is the table after it, if that is known. */
  void add(Commit commit, @Nullable Snapshot result) {
    for (Action action : commit.actions()) {
      switch (action) {
        case Action.PutSegment put -> add(put.segment(), result);
        case Action.Move move -> moves.add(move.target());
        case Action.Define _ when result != null -> addAll(result);
        case Action.DeleteRows rows when result != null -> {
          LiveSegment segment = result.segmentsById().get(rows.source());
          if (segment != null) {
            addDeletions(segment);
          }
        }
        default -> {}
      }
    }
  }

  private void add(LiveSegment segment, @Nullable Snapshot snapshot) {
    List<TableDefinition> definitions =
        segments.computeIfAbsent(segment.info(), _ -> new ArrayList<>());
    if (snapshot != null && !definitions.contains(snapshot.definition())) {
      definitions.add(snapshot.definition());
    }
    addDeletions(segment);
  }

  private void addDeletions(LiveSegment segment) {
    if (segment.deletions().file() != 0) {
      deletions.put(segment.deletions().file(), segment);
    }
  }

  void check(Storage storage, FaultCollector faults) {
    segments.forEach((info, definitions) -> SegmentCheck.run(storage, info, definitions, faults));
    deletions.forEach(
        (id, segment) -> {
          String name = FileKind.DELETIONS.name(id);
          RoaringBitmap all = faults.read(name, () -> segment.deletions().load(storage));
          if (all != null
              && (all.getCardinality() != segment.deletions().count()
                  || !DeletionVector.lieBelow(all, segment.info().rows()))) {
            faults.add(name, "it deletes rows that are deleted again, or are not there");
          }
        });
    for (long target : moves) {
      faults.check(
          FileKind.MOVES.name(target),
          () -> MovesFile.follow(storage, target, new RowPositions(), 0));
    }
  }
}
