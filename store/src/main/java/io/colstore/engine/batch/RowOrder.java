package io.colstore.engine.batch;

import io.colstore.engine.physical.Step;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.RowSorter;
import java.util.List;
import java.util.function.IntFunction;

/** Compares and sorts rows by the keys of an order. */
public final class RowOrder {
  private RowOrder() {}

  /** Some rows in an order, whose keys are given by their place in it. Ties stay as they are. */
  public static int[] sort(int[] rows, List<Step.Order> order, IntFunction<Vector> keys) {
    int[] sorted = rows;
    for (int i = order.size() - 1; i >= 0 && rows.length > 1; i--) {
      Step.Order by = order.get(i);
      sorted = RowSorter.sortBy(keys.apply(i), sorted, by.descending(), by.nullsFirst());
    }
    return sorted;
  }

  /** Negative if the left row comes first. Equal values must have equal bits. */
  public static int compare(Step.Order order, Vector left, int row, Vector right, int other) {
    if (left.isNull(row) || right.isNull(other)) {
      int nullsLast = Boolean.compare(left.isNull(row), right.isNull(other));
      return order.nullsFirst() ? -nullsLast : nullsLast;
    }
    int ascending =
        left instanceof LongVector longs
            ? Long.compare(longs.getLong(row), ((LongVector) right).getLong(other))
            : ((BytesVector) left).compare(row, (BytesVector) right, other);
    return order.descending() ? -ascending : ascending;
  }
}
