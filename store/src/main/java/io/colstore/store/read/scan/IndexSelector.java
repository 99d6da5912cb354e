package io.colstore.store.read.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.RowSet;
import org.jspecify.annotations.Nullable;

/** The rows that an index or a binary search found. They are listed when a zone first asks. */
final class IndexSelector implements Selector {
  private final ColumnIndex.Lookup lookup;
  private final int sourceRows;
  private @Nullable RowSet listed;

  IndexSelector(ColumnIndex.Lookup lookup, int sourceRows) {
    this.lookup = lookup;
    this.sourceRows = sourceRows;
  }

  private long @Nullable [] bitsOf(int zone) {
    if (listed == null) {
      listed = new RowSet(sourceRows);
      lookup.addTo(listed);
    }
    return listed.zone(zone);
  }

  @Override
  public Match match(int zone) {
    return bitsOf(zone) == null ? Match.NONE : Match.SOME;
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    Bitmaps.and(bits, requireNonNull(bitsOf(zone)), rows);
  }

  @Override
  public int candidates(int zone, int rows) {
    return Bitmaps.cardinality(requireNonNull(bitsOf(zone)), rows);
  }

  @Override
  public Cost cost() {
    return Cost.LOOKUP;
  }
}
