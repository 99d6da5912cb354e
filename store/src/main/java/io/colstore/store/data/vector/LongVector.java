package io.colstore.store.data.vector;

import io.colstore.store.data.type.Value;
import java.util.Arrays;

/** Values of the long layout. */
public final class LongVector extends Vector {
  private long[] values = {};

  public LongVector() {}

  /** A vector over the start of an array, which it takes over. */
  public LongVector(long[] values, int size) {
    this.values = values;
    this.size = size;
  }

  public long[] values() {
    return values;
  }

  public long getLong(int row) {
    return values[row];
  }

  public void append(long value) {
    int at = extend(1);
    values[at] = value;
  }

  /** Adds rows for the caller to fill in {@link #values}, and returns the first. */
  public int extend(int count) {
    if (count > values.length - size) {
      values = Arrays.copyOf(values, grown(values.length, (long) size + count));
    }
    size += count;
    return size - count;
  }

  @Override
  public void expect(int rows) {
    extend(rows);
    size -= rows;
  }

  @Override
  public Vector emptyLike() {
    return new LongVector();
  }

  @Override
  public long bytes() {
    return (long) size * Long.BYTES;
  }

  @Override
  public long bytes(int from, int to) {
    return (long) (to - from) * Long.BYTES;
  }

  @Override
  Value value(int row) {
    return new Value.OfLong(values[row]);
  }

  @Override
  void appendFiller() {
    append(0);
  }

  @Override
  void appendValue(Value value) {
    append(((Value.OfLong) value).value());
  }

  @Override
  void appendRows(Vector source, RowSelection rows) {
    int at = extend(rows.count());
    long[] from = ((LongVector) source).values;
    int[] positions = rows.positions();
    if (positions == null) {
      System.arraycopy(from, rows.from(), values, at, rows.count());
    } else {
      for (int i = 0; i < rows.count(); i++) {
        values[at + i] = from[positions[i]];
      }
    }
  }
}
