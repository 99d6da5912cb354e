package io.colstore.store.maintenance.verify;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.write.commit.MovesFile;
import io.colstore.store.write.commit.RowPositions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The files in {@code data} that retained versions name, with what the log says of them. */
final class ReferencedFiles {
  /** For each loose segment, the definitions that it is read under. */
  private final Map<SegmentInfo, List<TableDefinition>> segments = new LinkedHashMap<>();

  /** The same for each state of a part. Their segments are listed only when it is their turn. */
  private final Map<LivePart, List<TableDefinition>> parts = new LinkedHashMap<>();

  /** For each file of deleted rows, the last state of its segment that uses it. */
  private final Map<Long, LiveSegment> deletions = new LinkedHashMap<>();

  private final List<Action.PatchPart> patches = new ArrayList<>();
  private final Set<Long> moves = new LinkedHashSet<>();

  void addAll(Snapshot snapshot) {
    snapshot.segments().parts().values().forEach(part -> add(parts, part, snapshot));
    snapshot.segments().loose().values().forEach(segment -> add(segment, snapshot));
  }

  /** Adds what a commit names. {@code result} is the table after it, if that is known. */
  void add(Commit commit, @Nullable Snapshot result) {
    for (Action action : commit.actions()) {
      switch (action) {
        case Action.PutSegment put -> add(put.segment(), result);
        case Action.PutPart put -> add(parts, put.part(), result);
        case Action.PatchPart patch -> patches.add(patch);
        case Action.Move move -> moves.add(move.target());
        case Action.Define _ when result != null -> addAll(result);
        case Action.DeleteRows rows when result != null -> {
          LiveSegment segment = result.segments().loose().get(rows.source());
          if (segment != null) {
            addDeletions(segment);
          }
        }
        default -> {}
      }
    }
  }

  private void add(LiveSegment segment, @Nullable Snapshot snapshot) {
    add(segments, segment.info(), snapshot);
    addDeletions(segment);
  }

  private static <T> void add(
      Map<T, List<TableDefinition>> files, T file, @Nullable Snapshot snapshot) {
    List<TableDefinition> definitions = files.computeIfAbsent(file, _ -> new ArrayList<>());
    if (snapshot != null && !definitions.contains(snapshot.definition())) {
      definitions.add(snapshot.definition());
    }
  }

  private void addDeletions(LiveSegment segment) {
    if (segment.deletions().file() != 0) {
      deletions.put(segment.deletions().file(), segment);
    }
  }

  void check(Storage storage, FaultCollector faults) {
    segments.forEach((info, definitions) -> SegmentCheck.run(storage, info, definitions, faults));
    checkParts(storage, faults);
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

  private void checkParts(Storage storage, FaultCollector faults) {
    Map<Long, List<Action.PatchPart>> byPart =
        patches.stream().collect(Collectors.groupingBy(Action.PatchPart::id));
    // A segment is listed again by each part that takes the place of its own.
    Map<List<TableDefinition>, Set<Long>> checked = new HashMap<>();
    parts.forEach(
        (part, definitions) -> {
          List<LiveSegment> live =
              faults.read(
                  part.file().name(),
                  () ->
                      read(storage, part, definitions, byPart.getOrDefault(part.id(), List.of())));
          Set<Long> done = checked.computeIfAbsent(definitions, _ -> new HashSet<>());
          for (LiveSegment segment : Objects.requireNonNullElse(live, List.<LiveSegment>of())) {
            if (done.add(segment.id()) && !definitions.equals(segments.get(segment.info()))) {
              SegmentCheck.run(storage, segment.info(), definitions, faults);
            }
          }
        });
  }

  /** Checks a part against its statistics and its later patches, and returns its segments. */
  private List<LiveSegment> read(
      Storage storage,
      LivePart part,
      List<TableDefinition> definitions,
      List<Action.PatchPart> later) {
    // The ids have a checksum of their own.
    part.file().ids(storage);
    List<SegmentInfo> listed =
        new LivePart(part.file(), Map.of(), 0).segments(storage).map(LiveSegment::info).toList();
    String file = storage.describe(part.file().name());
    for (TableDefinition definition : definitions) {
      if (!part.file().statistics().describe(listed, definition.schema())) {
        throw new DamagedFileException(
            file, "its statistics in the log are not those of its segments");
      }
    }
    List<LiveSegment> live = part.segments(storage).toList();
    live.forEach(this::addDeletions);
    later.forEach(
        patch -> part.with(patch.patches(), 0).segments(storage).forEach(this::addDeletions));
    return live;
  }
}
