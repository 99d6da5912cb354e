package io.colstore.store.maintenance.merge;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Segments;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The segments that an explicit merge works on at one time: the whole table, unless its parts are
 * too large for the heap together. It follows their rows into the segments that merges make of
 * them.
 */
final class MergeScope {
  /** In bytes of parts. Their segments take up to three times as much on the heap. */
  static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 16;

  /** What the slow merger looks at after a commit: about 20,000 segments of 16 columns. */
  private static final long RECENT_BYTES = 16 << 20;

  private final Storage storage;
  private final Set<Long> ids = new HashSet<>();

  /** The parts that are known to hold none of them. */
  private final Set<Long> foreign = new HashSet<>();

  MergeScope(Storage storage, List<long[]> ids) {
    this.storage = storage;
    ids.stream().flatMapToLong(LongStream::of).forEach(this.ids::add);
  }

  /** The ids of a table's segments, for one scope after another. The loose ones are in the last. */
  static List<List<long[]>> divide(Storage storage, Segments segments, long maxBytes) {
    List<List<long[]>> scopes = new ArrayList<>(List.of(new ArrayList<>()));
    long bytes = 0;
    for (LivePart part : segments.parts().values()) {
      if (bytes > maxBytes) {
        scopes.add(new ArrayList<>());
        bytes = 0;
      }
      scopes.getLast().add(part.file().ids(storage));
      bytes += part.file().bytes();
    }
    scopes.getLast().add(segments.loose().keySet().stream().mapToLong(id -> id).toArray());
    return scopes;
  }

  /** The loose segments, and those of the parts that changed last. */
  static Stream<LiveSegment> recent(Segments segments) {
    Set<Long> chosen = new HashSet<>();
    long bytes = 0;
    for (LivePart part :
        segments.parts().values().stream()
            .sorted(Comparator.comparingLong(LivePart::changed))
            .toList()
            .reversed()) {
      if (bytes < RECENT_BYTES) {
        chosen.add(part.id());
        bytes += part.file().bytes();
      }
    }
    return segments.looseOrIn(part -> chosen.contains(part.id()));
  }

  /** Those of its segments that a snapshot has. */
  List<LiveSegment> in(Snapshot snapshot) {
    return snapshot
        .segments()
        .looseOrIn(this::overlaps)
        .filter(segment -> ids.contains(segment.id()))
        .toList();
  }

  private boolean overlaps(LivePart part) {
    if (!foreign.contains(part.id())
        && LongStream.of(part.file().ids(storage)).noneMatch(ids::contains)) {
      foreign.add(part.id());
    }
    return !foreign.contains(part.id());
  }

  /** Takes in what a merge made, whoever ran it, if that came from here. */
  void follow(Action.Move move, boolean withDelta) {
    if (move.sources().stream()
        .anyMatch(source -> source == DeltaState.ID ? withDelta : ids.contains(source))) {
      ids.add(move.target());
    }
  }
}
