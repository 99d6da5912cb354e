package io.colstore.store.data.type;

import static java.util.Objects.requireNonNull;

import io.colstore.store.error.ColstoreException;
import java.math.BigInteger;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * The changes of type that lose nothing, and so need no rewrite: old values are converted as they
 * are read. Each keeps the order of values, so old statistics still hold once converted.
 */
public final class TypeWidening {
  private static final long MICROS_PER_DAY = 86_400_000_000L;

  private TypeWidening() {}

  /** Whether a leaf of one type may become the other. */
  public static boolean isAllowed(Type from, Type to) {
    if (from.equals(to) || from == Type.Primitive.VOID) {
      return to.layout() != Type.Layout.NESTED;
    }
    Type.Decimal exact = asDecimal(from);
    return switch (to) {
      case Type.Decimal wide ->
          exact != null
              && wide.scale() >= exact.scale()
              && wide.precision() - wide.scale() >= exact.precision() - exact.scale();
      case Type.Primitive.DOUBLE ->
          from == Type.Primitive.FLOAT || (isInteger(from) && from != Type.Primitive.BIGINT);
      case Type.Primitive.TIMESTAMP_NTZ -> from == Type.Primitive.DATE;
      default -> isInteger(from) && isInteger(to) && digits(from) < digits(to);
    };
  }

  /** Whether values keep their physical form under an allowed change. */
  public static boolean keepsForm(Type from, Type to) {
    Type.Decimal before = asDecimal(from);
    Type.Decimal after = asDecimal(to);
    return from.equals(to)
        || (before != null
            && after != null
            && before.scale() == after.scale()
            && from.layout() == to.layout());
  }

  public static Value.Scalar apply(Type from, Type to, Value.Scalar value) {
    if (keepsForm(from, to)) {
      return value;
    }
    if (to instanceof Type.Decimal wide) {
      int shift = wide.scale() - requireNonNull(asDecimal(from)).scale();
      return Scalars.fromDecimal(
          wide, Scalars.toUnscaled(value).multiply(BigInteger.TEN.pow(shift)));
    }
    long number = ((Value.OfLong) value).value();
    if (to == Type.Primitive.TIMESTAMP_NTZ) {
      return new Value.OfLong(midnight(number));
    }
    return new Value.OfLong(
        Scalars.fromDouble(
            from == Type.Primitive.FLOAT ? (double) Scalars.toFloat(number) : (double) number));
  }

  private static long midnight(long day) {
    if (Math.abs(day) > Long.MAX_VALUE / MICROS_PER_DAY) {
      throw new ColstoreException(
          ("The DATE %s is outside the range of TIMESTAMP_NTZ, the type that its column now has."
                  + " Restore the table to a version before that change of type, and update or delete such dates first.")
              .formatted(LocalDate.ofEpochDay(day)));
    }
    return day * MICROS_PER_DAY;
  }

  private static boolean isInteger(Type type) {
    return type instanceof Type.Primitive primitive && primitive.isInteger();
  }

  private static Type.@Nullable Decimal asDecimal(Type type) {
    if (type instanceof Type.Decimal decimal) {
      return decimal;
    }
    return isInteger(type) ? new Type.Decimal(digits(type), 0) : null;
  }

  private static int digits(Type integer) {
    return switch ((Type.Primitive) integer) {
      case TINYINT -> 3;
      case SMALLINT -> 5;
      case INT -> 10;
      default -> 19;
    };
  }
}
