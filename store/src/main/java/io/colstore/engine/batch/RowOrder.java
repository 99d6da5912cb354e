package io.colstore.engine.batch;

import io.colstore.engine.physical.Step;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;

/** Compares rows by one key of an order. */
public final class RowOrder {
  private RowOrder() {}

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
