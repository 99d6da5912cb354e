package io.colstore.spark.convert.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** A column of strings, binaries, geometries or decimals of more than 18 digits. */
final class BytesColumn extends StoreColumn {
  private byte[] data = {};
  private int[] starts = {};
  private int[] lengths = {};

  BytesColumn(Field field) {
    super(field);
  }

  @Override
  void bind(Vector vector) {
    super.bind(vector);
    BytesVector bytes = (BytesVector) vector;
    data = bytes.data();
    starts = bytes.starts();
    lengths = bytes.lengths();
  }

  @Override
  public @Nullable UTF8String getUTF8String(int row) {
    return isNullAt(row) ? null : UTF8String.fromBytes(data, starts[row], lengths[row]);
  }

  @Override
  public byte @Nullable [] getBinary(int row) {
    return isNullAt(row) ? null : Arrays.copyOfRange(data, starts[row], starts[row] + lengths[row]);
  }

  @Override
  public @Nullable Decimal getDecimal(int row, int precision, int scale) {
    if (isNullAt(row)) {
      return null;
    }
    BigInteger unscaled = Scalars.toWideDecimal(data, starts[row]);
    return Decimal.apply(new BigDecimal(unscaled, scale), precision, scale);
  }
}
