package io.colstore.store.read.scan;

import io.colstore.store.data.type.Field;
import io.colstore.store.format.segment.FieldByteRanges;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Tells a remote storage what one thread's scan reads next. The tested columns are fetched for the
 * open segment and the coming ones. The others follow only once a row has matched, so a search for
 * a rare value fetches little of them.
 */
public final class ReadAhead {
  private static final int MAX_SEGMENTS = 8;
  private static final int MAX_ROWS = 1 << 20;

  private final Storage storage;
  private final Collection<Field> columns;
  private final List<Slice> near = new ArrayList<>();

  public ReadAhead(Storage storage, Collection<Field> columns) {
    this.storage = storage;
    this.columns = columns;
  }

  /** The scan has opened a slice, and will go on to others. */
  public void opened(Slice slice, Iterator<Slice> coming) {
    if (!storage.isRemote()) {
      return;
    }
    near.clear();
    near.add(slice);
    for (long rows = 0; rows < MAX_ROWS && near.size() <= MAX_SEGMENTS && coming.hasNext(); ) {
      near.add(coming.next());
      rows += near.getLast().rows();
    }
    near.removeIf(each -> !(each.source() instanceof SliceSource.OfSegment));
    for (Slice each : near) {
      new FieldByteRanges(each.predicate().fields().boxed().collect(Collectors.toSet()))
          .readAhead(storage, each.source().id());
    }
  }

  /** The scan has found rows in the slice that it opened last. */
  public void matched() {
    if (!near.isEmpty()) {
      Set<Integer> fields = new HashSet<>();
      columns.forEach(column -> addIds(column, fields));
      near.forEach(each -> new FieldByteRanges(fields).readAhead(storage, each.source().id()));
      near.clear();
    }
  }

  private static void addIds(Field field, Set<Integer> ids) {
    ids.add(field.id());
    field.type().children().forEach(child -> addIds(child, ids));
  }
}
