package io.colstore.spark.convert.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.Vector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarMap;
import org.jspecify.annotations.Nullable;

/** A column of arrays, or of maps, whose elements are structs of a key and a value. */
final class ArrayColumn extends StoreColumn {
  private final StoreColumn elements;
  private ArrayVector arrays;

  ArrayColumn(Field field) {
    super(field);
    elements = of(field.type().children().getFirst());
    arrays = (ArrayVector) Vector.of(field.type());
  }

  @Override
  void bind(Vector vector) {
    super.bind(vector);
    arrays = (ArrayVector) vector;
    elements.bind(arrays.elements());
  }

  @Override
  public @Nullable ColumnarArray getArray(int row) {
    return isNullAt(row)
        ? null
        : new ColumnarArray(elements, arrays.start(row), arrays.length(row));
  }

  @Override
  public @Nullable ColumnarMap getMap(int row) {
    return isNullAt(row)
        ? null
        : new ColumnarMap(
            elements.getChild(0), elements.getChild(1), arrays.start(row), arrays.length(row));
  }
}
