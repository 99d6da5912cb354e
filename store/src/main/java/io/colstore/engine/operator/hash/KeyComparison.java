package io.colstore.engine.operator.hash;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;

/** Tells whether values have the same bits. NULL equals NULL. */
public final class KeyComparison {
  private KeyComparison() {}

  public static boolean equal(Vector left, int row, Vector right, int other) {
    if (left.isNull(row) || right.isNull(other)) {
      return left.isNull(row) == right.isNull(other);
    }
    return left instanceof BytesVector bytes
        ? bytes.compare(row, (BytesVector) right, other) == 0
        : ((LongVector) left).getLong(row) == ((LongVector) right).getLong(other);
  }

  /** Sets some bit of a difference for each listed row whose value is not the key of its number. */
  static void addDifferences(
      Vector values,
      int[] rows,
      int count,
      Vector keys,
      int[] numbers,
      long[] differences,
      int[] room) {
    if (values instanceof LongVector longs && !values.hasNulls() && !keys.hasNulls()) {
      add(longs.values(), rows, count, ((LongVector) keys).values(), numbers, differences);
    } else if (values instanceof LongVector longs) {
      addWithNulls(longs, rows, count, (LongVector) keys, numbers, differences);
    } else {
      add((BytesVector) values, rows, count, (BytesVector) keys, numbers, differences, room);
    }
  }

  private static void add(
      long[] values, int[] rows, int count, long[] keys, int[] numbers, long[] differences) {
    for (int i = 0; i < count; i++) {
      differences[i] |= values[rows[i]] ^ keys[numbers[rows[i]]];
    }
  }

  private static void addWithNulls(
      LongVector values,
      int[] rows,
      int count,
      LongVector keys,
      int[] numbers,
      long[] differences) {
    for (int i = 0; i < count; i++) {
      int number = numbers[rows[i]];
      long isNull = values.isNull(rows[i]) ? -1 : 0;
      long keyIsNull = keys.isNull(number) ? -1 : 0;
      differences[i] |=
          (isNull ^ keyIsNull) | (~isNull & (values.getLong(rows[i]) ^ keys.getLong(number)));
    }
  }

  private static void add(
      BytesVector values,
      int[] rows,
      int count,
      BytesVector keys,
      int[] numbers,
      long[] differences,
      int[] starts) {
    // Two short loops fetch what the third reads.
    for (int i = 0; i < count; i++) {
      int number = numbers[rows[i]];
      starts[i] =
          keys.start(number) | -Math.abs(keys.length(number) - values.length(rows[i])) >> 31;
    }
    KeyHashes.touch(keys.data(), starts, count);
    boolean hasNulls = values.hasNulls() || keys.hasNulls();
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      if (hasNulls && (values.isNull(row) || keys.isNull(numbers[row]))) {
        differences[i] |= values.isNull(row) == keys.isNull(numbers[row]) ? 0 : 1;
      } else {
        differences[i] |=
            starts[i] < 0
                ? 1
                : KeyHashes.difference(
                    values.data(), values.start(row), keys.data(), starts[i], values.length(row));
      }
    }
  }
}
