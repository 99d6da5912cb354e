package io.colstore.store.format.encoding;

import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;

/**
 * The stored values of one leaf, for one thread. It knows nothing of NULLs: a NULL row holds some
 * value, which the caller ignores.
 */
public sealed interface StoredValues permits LongValues, BytesValues {
  /** The encoding's name, for people. */
  String encoding();

  /** Appends the values of some rows to a vector of the same layout. */
  void read(RowSelection rows, Vector out);

  /** One row's value. It allocates, so it is for searches and not for loops over many rows. */
  Value.Scalar value(int row);

  /** Prepares a test of rows. Unless an encoding can do better, it decodes them. */
  ValueMatcher matcher(Condition condition);
}
