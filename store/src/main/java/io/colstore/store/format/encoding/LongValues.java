package io.colstore.store.format.encoding;

import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;

/** Stored values of the long layout. */
public non-sealed interface LongValues extends StoredValues {
  long get(int row);

  void read(int from, int count, long[] out, int at);

  default void gather(int[] rows, int count, long[] out, int at) {
    for (int i = 0; i < count; i++) {
      out[at + i] = get(rows[i]);
    }
  }

  @Override
  default void read(RowSelection rows, Vector out) {
    LongVector longs = (LongVector) out;
    int at = longs.extend(rows.count());
    int[] positions = rows.positions();
    if (positions == null) {
      read(rows.from(), rows.count(), longs.values(), at);
    } else {
      gather(positions, rows.count(), longs.values(), at);
    }
  }

  @Override
  default Value.Scalar value(int row) {
    return new Value.OfLong(get(row));
  }

  @Override
  default ValueMatcher matcher(Condition condition) {
    return matcher(((Ranges) condition).longBounds());
  }

  /** Prepares a test against a set in the form of {@link Ranges#longBounds}. */
  default ValueMatcher matcher(long[] bounds) {
    return new DecodingMatcher(this, bounds);
  }

  /** Prepares a test against the keys of a join. */
  default ValueMatcher matcher(KeyBitmap keys) {
    return new DecodingMatcher(this, keys);
  }
}
