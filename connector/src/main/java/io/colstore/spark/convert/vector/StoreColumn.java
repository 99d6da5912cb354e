package io.colstore.spark.convert.vector;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.List;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarMap;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A Spark column over a vector of the store. There is one final subclass per layout, so that each
 * call in Spark's generated code meets a single class and is inlined.
 */
abstract sealed class StoreColumn extends ColumnVector
    permits LongColumn, BytesColumn, StructColumn, ArrayColumn {
  private Vector vector = new LongVector();
  private boolean hasNulls;

  StoreColumn(Field field) {
    super(SparkTypes.physical(field));
  }

  static StoreColumn[] of(List<Field> fields) {
    return fields.stream().map(StoreColumn::of).toArray(StoreColumn[]::new);
  }

  static StoreColumn of(Field field) {
    return switch (field.type()) {
      case Type.Struct _ -> new StructColumn(field);
      case Type.Repeated _ -> new ArrayColumn(field);
      default ->
          field.type().layout() == Type.Layout.LONG
              ? new LongColumn(field)
              : new BytesColumn(field);
    };
  }

  /** Shows the rows that the vector has now. */
  void bind(Vector vector) {
    this.vector = vector;
    hasNulls = vector.hasNulls();
  }

  @Override
  public final boolean hasNull() {
    return hasNulls;
  }

  @Override
  public final int numNulls() {
    return vector.nullCount();
  }

  @Override
  public final boolean isNullAt(int row) {
    return hasNulls && vector.isNull(row);
  }

  /** The vector is on the heap, and belongs to the scanner. */
  @Override
  public final void close() {}

  @Override
  public boolean getBoolean(int row) {
    throw wrongType();
  }

  @Override
  public byte getByte(int row) {
    throw wrongType();
  }

  @Override
  public short getShort(int row) {
    throw wrongType();
  }

  @Override
  public int getInt(int row) {
    throw wrongType();
  }

  @Override
  public long getLong(int row) {
    throw wrongType();
  }

  @Override
  public float getFloat(int row) {
    throw wrongType();
  }

  @Override
  public double getDouble(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable Decimal getDecimal(int row, int precision, int scale) {
    throw wrongType();
  }

  @Override
  public @Nullable UTF8String getUTF8String(int row) {
    throw wrongType();
  }

  @Override
  public byte @Nullable [] getBinary(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable ColumnarArray getArray(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable ColumnarMap getMap(int row) {
    throw wrongType();
  }

  @Override
  public ColumnVector getChild(int ordinal) {
    throw wrongType();
  }

  private UnsupportedOperationException wrongType() {
    return new UnsupportedOperationException("The column holds " + type.sql() + ".");
  }
}
