package io.colstore.spark.convert.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import org.apache.spark.sql.types.Decimal;
import org.jspecify.annotations.Nullable;

/** A column of any type whose layout is long. */
final class LongColumn extends StoreColumn {
  private long[] values = {};

  LongColumn(Field field) {
    super(field);
  }

  @Override
  void bind(Vector vector) {
    super.bind(vector);
    values = ((LongVector) vector).values();
  }

  @Override
  public boolean getBoolean(int row) {
    return values[row] != 0;
  }

  @Override
  public byte getByte(int row) {
    return (byte) values[row];
  }

  @Override
  public short getShort(int row) {
    return (short) values[row];
  }

  @Override
  public int getInt(int row) {
    return (int) values[row];
  }

  @Override
  public long getLong(int row) {
    return values[row];
  }

  @Override
  public float getFloat(int row) {
    return Scalars.toFloat(values[row]);
  }

  @Override
  public double getDouble(int row) {
    return Scalars.toDouble(values[row]);
  }

  @Override
  public @Nullable Decimal getDecimal(int row, int precision, int scale) {
    return isNullAt(row) ? null : Decimal.createUnsafe(values[row], precision, scale);
  }
}
