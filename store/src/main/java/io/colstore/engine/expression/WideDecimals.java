package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Converts between the forms of a batch of decimals: longs, the stored 16 bytes, and the high and
 * low words of 128-bit two's complement numbers. It is used by one thread and reuses its arrays, so
 * what it hands out is valid until it is next called.
 */
public final class WideDecimals {
  private static final int BYTES = Scalars.WIDE_DECIMAL_BYTES;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final BytesVector stored = new BytesVector();
  private long[] high = {};
  private long[] low = {};
  private int rows;

  /** Splits the first rows of a vector in either form into {@link #high} and {@link #low}. */
  public void load(Vector vector, int count) {
    resize(count);
    if (vector instanceof LongVector longs) {
      System.arraycopy(longs.values(), 0, low, 0, count);
      for (int row = 0; row < count; row++) {
        high[row] = low[row] >> 63;
      }
      return;
    }
    BytesVector bytes = (BytesVector) vector;
    for (int row = 0; row < count; row++) {
      boolean isNull = bytes.isNull(row);
      high[row] = isNull ? 0 : highWord(bytes.data(), bytes.start(row));
      low[row] = isNull ? 0 : lowWord(bytes.data(), bytes.start(row));
    }
  }

  public long[] high() {
    return high;
  }

  public long[] low() {
    return low;
  }

  /** Whether the low words alone are the values. */
  public boolean fitLongs() {
    long excess = 0;
    for (int row = 0; row < rows; row++) {
      excess |= high[row] ^ (low[row] >> 63);
    }
    return excess == 0;
  }

  /** A vector of any type in its stored form: itself, unless it holds a wide decimal as longs. */
  public Vector stored(Vector vector, Type type) {
    if (!(vector instanceof LongVector) || type.layout() != Type.Layout.BYTES) {
      return vector;
    }
    load(vector, vector.size());
    return toBytes(vector);
  }

  /** The high word of the stored value that starts at an offset. */
  private static long highWord(byte[] data, int from) {
    return (long) WORD.get(data, from) ^ Long.MIN_VALUE;
  }

  /** The low word of the stored value that starts at an offset. */
  private static long lowWord(byte[] data, int from) {
    return (long) WORD.get(data, from + Long.BYTES);
  }

  /** Appends a value in its stored form. */
  static void append(BytesVector out, long high, long low) {
    int start = out.reserve(BYTES);
    WORD.set(out.data(), start, high ^ Long.MIN_VALUE);
    WORD.set(out.data(), start + Long.BYTES, low);
    out.use(BYTES);
    int row = out.extend(1);
    out.starts()[row] = start;
    out.lengths()[row] = BYTES;
  }

  /** Makes room for words that the caller fills in. */
  void resize(int count) {
    rows = count;
    if (count > low.length) {
      high = new long[Math.max(count, low.length * 2)];
      low = new long[high.length];
    }
  }

  /** The words in the stored form, NULL where the given vector is. */
  BytesVector toBytes(Vector nulls) {
    stored.clear();
    for (int row = 0; row < rows; row++) {
      append(stored, high[row], low[row]);
    }
    stored.inheritNulls(nulls);
    return stored;
  }
}
