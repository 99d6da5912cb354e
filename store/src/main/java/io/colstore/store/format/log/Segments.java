package io.colstore.store.format.log;

import io.colstore.store.io.Storage;
import java.util.AbstractCollection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The segments of a snapshot: those in its parts, which are read as they are needed, and then the
 * loose ones, which the log lists itself. A small table has only loose ones. Going through them all
 * reads every part, but counting them reads none.
 */
public final class Segments extends AbstractCollection<LiveSegment> {
  private final Storage storage;
  private final Map<Long, LivePart> parts;
  private final Map<Long, LiveSegment> loose;

  /** Segments are mostly asked for in their order. */
  private volatile @Nullable LivePart lastFound;

  /** Both maps are in the order in which their values were added, and nobody changes them. */
  Segments(Storage storage, Map<Long, LivePart> parts, Map<Long, LiveSegment> loose) {
    this.storage = storage;
    this.parts = parts;
    this.loose = loose;
  }

  Storage storage() {
    return storage;
  }

  public Map<Long, LivePart> parts() {
    return parts;
  }

  public Map<Long, LiveSegment> loose() {
    return loose;
  }

  @Override
  public int size() {
    return parts.values().stream().mapToInt(LivePart::size).sum() + loose.size();
  }

  @Override
  public boolean isEmpty() {
    return parts.isEmpty() && loose.isEmpty();
  }

  long liveRows() {
    return parts.values().stream().mapToLong(LivePart::liveRows).sum()
        + loose.values().stream().mapToLong(LiveSegment::liveRows).sum();
  }

  /** Whether any segment may have deleted rows. */
  public boolean mayHaveDeletions() {
    return parts.values().stream()
            .anyMatch(part -> part.liveRows() < part.file().statistics().rows())
        || loose.values().stream().anyMatch(segment -> segment.deletions().count() > 0);
  }

  /** The segments of the chosen parts, which are read one at a time, and all the loose ones. */
  public Stream<LiveSegment> looseOrIn(Predicate<LivePart> chosen) {
    return Stream.concat(
        parts.values().stream().filter(chosen).flatMap(part -> part.segments(storage)),
        loose.values().stream());
  }

  @Override
  public Stream<LiveSegment> stream() {
    return looseOrIn(_ -> true);
  }

  @Override
  public Iterator<LiveSegment> iterator() {
    return stream().iterator();
  }

  @Nullable LiveSegment find(long id) {
    LivePart part = partOf(id, null);
    return part == null ? loose.get(id) : part.segment(storage, id);
  }

  /**
   * The part whose file lists a segment, or null. Whoever asks has mostly seen the segment in a
   * scan, so its part's ids are in memory. Otherwise those of the other parts are read, newest
   * first.
   *
   * @param earlier an earlier version, to spare reading the parts that it shows to be of no use
   */
  public @Nullable LivePart partOf(long id, @Nullable Segments earlier) {
    if (parts.isEmpty() || id == DeltaState.ID || loose.containsKey(id)) {
      return null;
    }
    LivePart known = knownPartOf(id);
    if (known != null) {
      return known;
    }
    // A segment that has moved since can only have moved into a part that was written since.
    LivePart before = earlier == null ? null : earlier.knownPartOf(id);
    Set<Long> older =
        earlier != null && (before != null || earlier.loose.containsKey(id))
            ? earlier.parts.keySet()
            : Set.of();
    return List.copyOf(parts.values()).reversed().stream()
        .filter(part -> !older.contains(part.id()) || (before != null && part.id() == before.id()))
        .filter(part -> part.file().lists(storage, id))
        .findFirst()
        .orElse(null);
  }

  private @Nullable LivePart knownPartOf(long id) {
    LivePart last = lastFound;
    if (last != null && last.file().lists(storage, id)) {
      return last;
    }
    for (LivePart part : parts.values()) {
      if (part.file().knowsIds() && part.file().lists(storage, id)) {
        lastFound = part;
        return part;
      }
    }
    return null;
  }

  @Override
  public String toString() {
    return size() + " segments";
  }
}
