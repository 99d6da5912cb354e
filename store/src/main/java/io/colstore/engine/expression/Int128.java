package io.colstore.engine.expression;

import io.colstore.store.data.type.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * A register for one row's decimal: a sign and a magnitude of 128 bits. Once an operation has
 * overflowed, the value means nothing until the next {@code set}.
 */
final class Int128 {
  private static final int STEP = Type.Decimal.MAX_LONG_DIGITS;
  private static final long HALF_MASK = 0xFFFF_FFFFL;
  private static final long[] POWERS_HIGH = new long[Type.Decimal.MAX_DIGITS + 1];
  private static final long[] POWERS_LOW = new long[POWERS_HIGH.length];

  static {
    for (int digits = 0; digits < POWERS_LOW.length; digits++) {
      POWERS_HIGH[digits] = BigInteger.TEN.pow(digits).shiftRight(Long.SIZE).longValue();
      POWERS_LOW[digits] = BigInteger.TEN.pow(digits).longValue();
    }
  }

  private boolean negative;
  private long high;
  private long low;
  private boolean overflowed;

  /** Ten to a power of at most 18. */
  static long power(int digits) {
    return POWERS_LOW[digits];
  }

  void set(WideDecimals words, int row) {
    set(words.high()[row], words.low()[row]);
  }

  void set(BigInteger value) {
    set(value.shiftRight(Long.SIZE).longValue(), value.longValue());
    overflowed = value.bitLength() >= 2 * Long.SIZE;
  }

  private void set(long highWord, long lowWord) {
    negative = highWord < 0;
    high = negative ? negatedHigh(highWord, lowWord) : highWord;
    low = negative ? -lowWord : lowWord;
    overflowed = false;
  }

  private static long negatedHigh(long high, long low) {
    return low == 0 ? -high : ~high;
  }

  /** The high word in two's complement. */
  long highWord() {
    return negative ? negatedHigh(high, low) : high;
  }

  long lowWord() {
    return negative ? -low : low;
  }

  BigDecimal toBigDecimal(int scale) {
    if (isLong()) {
      return BigDecimal.valueOf(lowWord(), scale);
    }
    byte[] magnitude = ByteBuffer.allocate(2 * Long.BYTES).putLong(high).putLong(low).array();
    return new BigDecimal(new BigInteger(negative ? -1 : 1, magnitude), scale);
  }

  boolean hasOverflowed() {
    return overflowed;
  }

  boolean isZero() {
    return (high | low) == 0;
  }

  /** Whether the magnitude is below 2^63. */
  boolean isLong() {
    return !overflowed && high == 0 && low >= 0;
  }

  boolean fits(int digits) {
    return !overflowed && isBelow(POWERS_HIGH[digits], POWERS_LOW[digits]);
  }

  private boolean isBelow(long otherHigh, long otherLow) {
    return high == otherHigh
        ? Long.compareUnsigned(low, otherLow) < 0
        : Long.compareUnsigned(high, otherHigh) < 0;
  }

  void negate() {
    negative = !negative;
  }

  void abs() {
    negative = false;
  }

  void add(Int128 other) {
    // Magnitudes below 2^126 leave room for the sum and its sign.
    boolean lost = overflowed || other.overflowed || (high | other.high) >>> 62 != 0;
    long sum = lowWord() + other.lowWord();
    long carry = Long.compareUnsigned(sum, lowWord()) < 0 ? 1 : 0;
    set(highWord() + other.highWord() + carry, sum);
    overflowed = lost;
  }

  void multiply(Int128 other) {
    negative ^= other.negative;
    multiply(other.high, other.low);
  }

  private void multiply(long otherHigh, long otherLow) {
    long longer = high | otherHigh;
    long shorter = high == 0 ? low : otherLow;
    long carry = Math.unsignedMultiplyHigh(low, otherLow);
    overflowed |= (high != 0 && otherHigh != 0) || Math.unsignedMultiplyHigh(longer, shorter) != 0;
    high = longer * shorter + carry;
    low *= otherLow;
    overflowed |= Long.compareUnsigned(high, carry) < 0;
  }

  /** Multiplies by a power of ten, and rounds half up if that is negative. */
  void shift(int digits) {
    if (digits < 0) {
      // Of the digits that are dropped, the first alone decides the rounding.
      truncate(-digits - 1);
      incrementIf(divide(10) >= 5);
    }
    for (int left = digits; left > 0; left -= STEP) {
      multiply(0, power(Math.min(left, STEP)));
    }
  }

  /** Drops so many digits. */
  void truncate(int digits) {
    for (int left = digits; left > 0; left -= STEP) {
      divide(power(Math.min(left, STEP)));
    }
  }

  /** Divides by a number that {@link #isLong} and is not zero, and drops or rounds the fraction. */
  void divide(Int128 divisor, boolean round) {
    negative ^= divisor.negative;
    long rest = divide(divisor.low);
    incrementIf(round && rest >= divisor.low - rest);
  }

  /** Keeps what is left from dividing by a number that {@link #isLong} and is not zero. */
  void remainder(Int128 divisor) {
    low = divide(divisor.low);
    high = 0;
  }

  private void incrementIf(boolean condition) {
    if (condition && ++low == 0) {
      high++;
    }
  }

  /** Divides the magnitude by a positive number, and returns the remainder. */
  private long divide(long divisor) {
    long before = low;
    if (high == 0) {
      low = Long.divideUnsigned(low, divisor);
    } else {
      long above = Long.remainderUnsigned(high, divisor);
      high = Long.divideUnsigned(high, divisor);
      // Long division in base 2^32, with the divisor shifted until its top bit is set.
      int shift = Long.numberOfLeadingZeros(divisor);
      long by = divisor << shift;
      long top = above << shift | low >>> (Long.SIZE - shift);
      long bottom = low << shift;
      long first = digit(top, bottom >>> 32, by);
      long rest = (top << 32 | bottom >>> 32) - first * by;
      low = first << 32 | digit(rest, bottom & HALF_MASK, by);
    }
    return before - low * divisor;
  }

  /** {@code (top * 2^32 + next) / by}, unsigned, where {@code top < by} and its top bit is set. */
  private static long digit(long top, long next, long by) {
    long guess = Long.divideUnsigned(top, by >>> 32);
    long rest = top - guess * (by >>> 32);
    while (rest <= HALF_MASK
        && (guess > HALF_MASK
            || Long.compareUnsigned(guess * (by & HALF_MASK), rest << 32 | next) > 0)) {
      guess--;
      rest += by >>> 32;
    }
    return guess;
  }
}
