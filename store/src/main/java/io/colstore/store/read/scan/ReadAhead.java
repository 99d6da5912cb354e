package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.format.segment.FieldByteRanges;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/**
 * Tells a remote storage what one thread's scan reads next. The tested columns are fetched for the
 * open segment and the coming ones. In a search for a rare value the others follow only once a row
 * has matched, so little of them is fetched.
 */
public final class ReadAhead {
  private static final int MAX_SEGMENTS = 8;
  private static final int MAX_ROWS = 1 << 22;

  private final Storage storage;
  private final Collection<Field> columns;
  private final ScanCounts counts;
  private final List<Slice> near = new ArrayList<>();

  public ReadAhead(Storage storage, Collection<Field> columns, ScanCounts counts) {
    this.storage = storage;
    this.columns = columns;
    this.counts = counts;
  }

  /** The scan is about to open a slice, and will go on to others. Those need not wait for it. */
  public void opening(Slice slice, Iterator<Slice> coming) {
    if (!storage.isRemote()) {
      return;
    }
    near.clear();
    near.add(slice);
    for (long rows = 0; rows < MAX_ROWS && near.size() <= MAX_SEGMENTS && coming.hasNext(); ) {
      near.add(coming.next());
      rows += near.getLast().rows();
    }
    near.stream().skip(1).forEach(next -> fetch(next, isBroad(next.predicate())));
  }

  /** The scan has opened that slice. */
  public void opened() {
    if (!near.isEmpty()) {
      fetch(near.getFirst(), isBroad(near.getFirst().predicate()));
    }
  }

  /** The scan has found rows in the slice that it opened last. */
  public void matched() {
    near.forEach(each -> fetch(each, true));
    near.clear();
  }

  /**
   * Whether it only tests ranges of numbers, which most segments that they do not rule out have
   * rows in. A scan with no test may yet get a runtime filter, and otherwise matches at once.
   */
  private static boolean isBroad(Predicate predicate) {
    return !predicate.equals(Predicate.TRUE)
        && predicate.conjuncts().stream()
            .allMatch(
                part ->
                    part instanceof Predicate.Test(_, Ranges ranges)
                        && isInterval(ranges.longBounds()));
  }

  private static boolean isInterval(long[] bounds) {
    return bounds.length == 1 || (bounds.length == 2 && bounds[0] + 1 < bounds[1]);
  }

  private void fetch(Slice slice, boolean allColumns) {
    if (slice.source() instanceof SliceSource.OfSegment segment) {
      Set<Integer> fields = new HashSet<>();
      slice.predicate().fields().forEach(fields::add);
      if (allColumns) {
        columns.forEach(column -> addIds(column, fields));
      }
      new FieldByteRanges(fields).readAhead(storage, segment.file(), counts.remoteRequests);
    }
  }

  private static void addIds(Field field, Set<Integer> ids) {
    ids.add(field.id());
    field.type().children().forEach(child -> addIds(child, ids));
  }
}
