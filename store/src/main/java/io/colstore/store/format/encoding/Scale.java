package io.colstore.store.format.encoding;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;

/**
 * Converts between floating-point numbers, in the physical form of {@link Scalars}, and integers
 * that stand for themselves divided by a power of ten. One IEEE division of exact operands gives
 * the double nearest to the decimal, which is the one that a parser gives. The conversion keeps
 * order.
 *
 * @param single whether the numbers are floats, which are rounded once more
 * @param power ten to the exponent
 */
record Scale(boolean single, double power) {
  /** The greatest power of ten that a double holds exactly. */
  static final int MAX_EXPONENT = 22;

  /** Adding this to a double below 2^51 leaves its nearest integer in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final long ROUNDER_BITS = Double.doubleToRawLongBits(ROUNDER);

  static Scale of(Type type, int exponent) {
    double power = 1;
    for (int i = 0; i < exponent; i++) {
      power *= 10;
    }
    return new Scale(type == Type.Primitive.FLOAT, power);
  }

  /** The magnitude of every integer is below this, so few of them round to the same number. */
  long limit() {
    return single ? 1L << 26 : 1L << 51;
  }

  long toStored(long integer) {
    double number = (Double.longBitsToDouble(integer + ROUNDER_BITS) - ROUNDER) / power;
    return single ? Scalars.fromFloat((float) number) : Scalars.fromDouble(number);
  }

  /** Replaces integers with their numbers. */
  void toStored(long[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] = toStored(values[i]);
    }
  }

  /** The only integer that may stand for a number. For infinity and NaN it is past the limit. */
  long nearest(long stored) {
    double number = single ? Scalars.toFloat(stored) : Scalars.toDouble(stored);
    return Double.doubleToRawLongBits(number * power + ROUNDER) - ROUNDER_BITS;
  }

  boolean standsFor(long integer, long stored) {
    return integer > -limit() && integer < limit() && toStored(integer) == stored;
  }

  /** The least integer whose number is not below a bound, or the limit if there is none. */
  long ceiling(long bound) {
    if (bound <= toStored(1 - limit())) {
      return 1 - limit();
    }
    if (bound > toStored(limit() - 1)) {
      return limit();
    }
    long integer = Math.clamp(nearest(bound), 1 - limit(), limit() - 1);
    while (toStored(integer - 1) >= bound) {
      integer--;
    }
    while (toStored(integer) < bound) {
      integer++;
    }
    return integer;
  }
}
