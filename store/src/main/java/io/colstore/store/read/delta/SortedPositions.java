package io.colstore.store.read.delta;

import io.colstore.memory.PagedInts;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.BytesValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.RowSet;
import io.colstore.store.format.index.SortKeyIndex;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A stretch of positions in the order of their values, NULLs first. */
record SortedPositions(PagedInts positions, int from, int rows) {
  /** Searches the column as this run orders it, and turns the ranks found back into positions. */
  ColumnIndex.Lookup lookup(StoredValues values, @Nullable LongValues nulls, Ranges ranges) {
    StoredValues ordered =
        switch (values) {
          case LongValues longs -> new OrderedLongs(this, longs);
          case BytesValues strings -> new OrderedBytes(this, strings);
        };
    ColumnIndex.Lookup ranks =
        new SortKeyIndex(ordered, nulls == null ? null : new OrderedLongs(this, nulls), rows)
            .lookup(ranges);
    return new ColumnIndex.Lookup() {
      @Override
      public long count() {
        return ranks.count();
      }

      @Override
      public void addTo(RowSet found) {
        RowSet listed = new RowSet(rows);
        ranks.addTo(listed);
        for (int first = 0; first < rows; first += ValueMatcher.MAX_ROWS) {
          long[] bits = listed.zone(first / ValueMatcher.MAX_ROWS);
          if (bits != null) {
            addPositions(bits, first, found);
          }
        }
      }
    };
  }

  private void addPositions(long[] ranks, int first, RowSet found) {
    for (int word = 0; word < ranks.length; word++) {
      for (long left = ranks[word]; left != 0; left &= left - 1) {
        found.add(position(first + word * Long.SIZE + Long.numberOfTrailingZeros(left)));
      }
    }
  }

  private int position(int rank) {
    return positions.get(from + rank);
  }

  private record OrderedLongs(SortedPositions run, LongValues values) implements LongValues {
    @Override
    public String encoding() {
      return values.encoding();
    }

    @Override
    public long get(int rank) {
      return values.get(run.position(rank));
    }

    @Override
    public void read(int first, int count, long[] out, int at) {
      for (int i = 0; i < count; i++) {
        out[at + i] = get(first + i);
      }
    }
  }

  private record OrderedBytes(SortedPositions run, BytesValues values) implements BytesValues {
    @Override
    public String encoding() {
      return values.encoding();
    }

    @Override
    public void read(RowSelection ranks, Vector out) {
      int[] positions = new int[ranks.count()];
      Arrays.setAll(positions, i -> run.position(ranks.get(i)));
      values.read(RowSelection.at(positions), out);
    }
  }
}
