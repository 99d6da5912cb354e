package io.colstore.spark.convert.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import org.apache.spark.sql.vectorized.ColumnVector;

/** A column of structs, or of variants, which Spark reads as two binary children. */
final class StructColumn extends StoreColumn {
  private final StoreColumn[] children;

  StructColumn(Field field) {
    super(field);
    children = of(field.type().children());
  }

  @Override
  void bind(Vector vector) {
    super.bind(vector);
    for (int i = 0; i < children.length; i++) {
      children[i].bind(((StructVector) vector).child(i));
    }
  }

  @Override
  public ColumnVector getChild(int ordinal) {
    return children[ordinal];
  }
}
