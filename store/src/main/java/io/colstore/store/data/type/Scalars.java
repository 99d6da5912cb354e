package io.colstore.store.data.type;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;

/** The physical form of floating-point numbers and decimals, and values as text. */
public final class Scalars {
  /** The size of a decimal of more than 18 digits: big-endian, with the sign bit flipped. */
  public static final int WIDE_DECIMAL_BYTES = 16;

  private Scalars() {}

  /**
   * The long that orders as the double does: its bits, with all but the sign flipped if negative.
   * Every NaN becomes one NaN, above infinity; -0.0 becomes -1, right below the 0 of 0.0.
   */
  public static long fromDouble(double value) {
    long bits = Double.doubleToLongBits(value);
    return bits ^ ((bits >> 63) >>> 1);
  }

  public static double toDouble(long stored) {
    return Double.longBitsToDouble(stored ^ ((stored >> 63) >>> 1));
  }

  /** As {@link #fromDouble}, in 32 bits. */
  public static long fromFloat(float value) {
    int bits = Float.floatToIntBits(value);
    return bits ^ ((bits >> 31) >>> 1);
  }

  public static float toFloat(long stored) {
    int bits = (int) stored;
    return Float.intBitsToFloat(bits ^ ((bits >> 31) >>> 1));
  }

  public static boolean isFloating(Type type) {
    return type == Type.Primitive.FLOAT || type == Type.Primitive.DOUBLE;
  }

  public static byte[] fromWideDecimal(BigInteger unscaled) {
    byte[] minimal = unscaled.toByteArray();
    byte[] stored = new byte[WIDE_DECIMAL_BYTES];
    int padding = WIDE_DECIMAL_BYTES - minimal.length;
    Arrays.fill(stored, 0, padding, (byte) (minimal[0] >> 7));
    System.arraycopy(minimal, 0, stored, padding, minimal.length);
    stored[0] ^= (byte) 0x80;
    return stored;
  }

  public static BigInteger toWideDecimal(byte[] data, int from) {
    byte[] bytes = Arrays.copyOfRange(data, from, from + WIDE_DECIMAL_BYTES);
    bytes[0] ^= (byte) 0x80;
    return new BigInteger(bytes);
  }

  /** The physical form of an unscaled value that fits the type. */
  public static Value.Scalar fromDecimal(Type.Decimal type, BigInteger unscaled) {
    return type.layout() == Type.Layout.LONG
        ? new Value.OfLong(unscaled.longValueExact())
        : new Value.OfBytes(fromWideDecimal(unscaled));
  }

  /** The unscaled value of a decimal, or the value of an integer. */
  public static BigInteger toUnscaled(Value.Scalar value) {
    return switch (value) {
      case Value.OfLong(long number) -> BigInteger.valueOf(number);
      case Value.OfBytes(byte[] bytes) -> toWideDecimal(bytes, 0);
    };
  }

  /** A value as people write it. Instants are in UTC. */
  public static String format(Type type, Value.Scalar value) {
    if (type instanceof Type.Decimal decimal) {
      return new BigDecimal(toUnscaled(value), decimal.scale()).toPlainString();
    }
    return switch (value) {
      case Value.OfBytes(byte[] bytes) ->
          type == Type.Primitive.STRING ? new String(bytes, UTF_8) : value.toString();
      case Value.OfLong(long number) -> format((Type.Primitive) type, number);
    };
  }

  private static String format(Type.Primitive type, long number) {
    return switch (type) {
      case BOOLEAN -> Boolean.toString(number != 0);
      case FLOAT -> Float.toString(toFloat(number));
      case DOUBLE -> Double.toString(toDouble(number));
      case DATE -> LocalDate.ofEpochDay(number).toString();
      case TIME -> LocalTime.ofNanoOfDay(number).toString();
      case TIMESTAMP -> Instant.EPOCH.plus(number, ChronoUnit.MICROS).toString();
      case TIMESTAMP_NTZ -> format(Type.Primitive.TIMESTAMP, number).replace("Z", "");
      default -> Long.toString(number);
    };
  }
}
