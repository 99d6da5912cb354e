package io.colstore.store.format.index;

import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first column of a sort key is its own index: binary search finds stretches of rows.
 *
 * <pre>
 * row     0     1  2  3  4  5  6
 * value   NULL  2  2  5  7  7  9
 * 5 to 8              [-----]       one stretch, from row 3 up to row 6
 * </pre>
 */
public final class SortKeyIndex implements ColumnIndex {
  private final StoredValues values;
  private final int firstValue;
  private final int rows;

  /** NULLs sort first, so {@code nulls} flags a prefix of the rows. */
  public SortKeyIndex(StoredValues values, @Nullable LongValues nulls, int rows) {
    this.values = values;
    this.rows = rows;
    firstValue = nulls == null ? 0 : BinarySearch.first(0, rows, row -> nulls.get(row) == 0);
  }

  @Override
  public Lookup lookup(Ranges ranges) {
    List<int[]> stretches = new ArrayList<>();
    int row = firstValue;
    // Each step finds where the rows leave the gap between two bounds that this row is in, so the
    // work follows the fewer of the bounds and the values.
    while (row < rows) {
      int rank = ranges.rank(values.value(row));
      int end = rows;
      if (rank < ranges.size()) {
        Value.Scalar bound = ranges.bound(rank);
        end = BinarySearch.first(row + 1, rows, at -> values.value(at).compareTo(bound) >= 0);
      }
      if (rank % 2 == 1) {
        stretches.add(new int[] {row, end});
      }
      row = end;
    }
    return new Lookup() {
      @Override
      public long count() {
        return stretches.stream().mapToLong(stretch -> stretch[1] - stretch[0]).sum();
      }

      @Override
      public void addTo(RowSet found) {
        stretches.forEach(stretch -> found.addRange(stretch[0], stretch[1]));
      }
    };
  }
}
