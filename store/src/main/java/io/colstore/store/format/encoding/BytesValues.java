package io.colstore.store.format.encoding;

import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;

/** Stored values of the bytes layout. */
public non-sealed interface BytesValues extends StoredValues {
  @Override
  default Value.Scalar value(int row) {
    BytesVector one = new BytesVector();
    read(RowSelection.range(row, 1), one);
    return new Value.OfBytes(one.getBytes(0));
  }

  @Override
  default ValueMatcher matcher(Condition condition) {
    return new DecodingMatcher(this, condition);
  }
}
