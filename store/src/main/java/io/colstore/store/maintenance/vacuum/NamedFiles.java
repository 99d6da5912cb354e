package io.colstore.store.maintenance.vacuum;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.SegmentPatch;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The files in {@code data} that some snapshots and commits name, themselves or through their
 * parts. It takes eight bytes for each.
 */
final class NamedFiles {
  private final Storage storage;
  private final boolean lenient;
  private final Set<LivePart> partsRead = new HashSet<>();

  /** Ids are random, so they need no kind. A {@code .moves} file has its segment's, negated. */
  private final LongStream.Builder ids = LongStream.builder();

  private long @Nullable [] sorted;

  /** If {@code lenient}, it passes over a part that cannot be read. */
  NamedFiles(Storage storage, boolean lenient) {
    this.storage = storage;
    this.lenient = lenient;
  }

  NamedFiles add(Snapshot snapshot) {
    snapshot.segments().parts().values().forEach(this::add);
    snapshot.segments().loose().values().forEach(this::add);
    return this;
  }

  void add(Commit commit) {
    for (Action action : commit.actions()) {
      switch (action) {
        case Action.PutSegment put -> add(put.segment());
        case Action.PutPart put -> add(put.part());
        case Action.PatchPart patch -> add(patch.patches());
        case Action.Move move -> ids.add(-move.target());
        default -> {}
      }
    }
  }

  private void add(LivePart part) {
    if (partsRead.add(part)) {
      ids.add(part.id());
      try {
        part.segments(storage).forEach(this::add);
      } catch (DamagedFileException e) {
        if (!lenient) {
          throw e;
        }
      }
    }
  }

  private void add(Map<Long, SegmentPatch> patches) {
    patches.values().stream()
        .map(SegmentPatch::deletions)
        .filter(Objects::nonNull)
        .forEach(this::add);
  }

  private void add(LiveSegment segment) {
    ids.add(segment.id());
    add(segment.deletions());
  }

  private void add(DeletionVector deletions) {
    if (deletions.file() != 0) {
      ids.add(deletions.file());
    }
  }

  /** Whether a file in {@code data} is among them. Nothing can be added afterwards. */
  boolean contains(String name) {
    if (sorted == null) {
      sorted = ids.build().sorted().toArray();
    }
    long id =
        HexFormat.fromHexDigitsToLong(name, FileKind.DATA.length() + 1, name.lastIndexOf('.'));
    return Arrays.binarySearch(sorted, FileKind.MOVES.names(name) ? -id : id) >= 0;
  }
}
