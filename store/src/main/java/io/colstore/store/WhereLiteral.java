package io.colstore.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.data.arrow.SparkFieldRules;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.ColstoreException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a Java value falls among the physical values of a column.
 *
 * @param floor the greatest that is not above it, or null if all are
 * @param exact whether it equals {@code floor}
 */
record WhereLiteral(Value.@Nullable Scalar floor, boolean exact) {
  private static final WhereLiteral BELOW_ALL = new WhereLiteral(null, false);
  private static final BigInteger MAX_LONG = BigInteger.valueOf(Long.MAX_VALUE);
  private static final BigInteger MAX_WIDE = BigInteger.TEN.pow(Type.Decimal.MAX_DIGITS);
  private static final Type.Decimal WHOLE = new Type.Decimal(Type.Decimal.MAX_LONG_DIGITS, 0);
  private static final Type.Decimal MICROS = new Type.Decimal(Type.Decimal.MAX_LONG_DIGITS, 6);

  SqlFilter less(Field field) {
    return exact ? SqlFilter.less(field, floor) : lessOrEqual(field);
  }

  SqlFilter lessOrEqual(Field field) {
    return floor == null ? SqlFilter.in(field, List.of()) : SqlFilter.lessOrEqual(field, floor);
  }

  static WhereLiteral of(Field field, Object value) {
    Type type = field.type();
    return switch (value) {
      case Byte _, Short _, Integer _, Long _ ->
          of(field, BigDecimal.valueOf(((Number) value).longValue()), value);
      case BigInteger number -> of(field, new BigDecimal(number), value);
      case BigDecimal number -> of(field, number, value);
      case Float _, Double _ -> of(field, ((Number) value).doubleValue(), value);
      case String text -> new WhereLiteral(padded(field, text(field, text)), true);
      case byte[] bytes when type == Type.Primitive.BINARY ->
          new WhereLiteral(new Value.OfBytes(bytes), true);
      case Boolean flag when type == Type.Primitive.BOOLEAN -> exactly(flag ? 1 : 0);
      case LocalDate date when type == Type.Primitive.DATE -> exactly(date.toEpochDay());
      case LocalTime time when type == Type.Primitive.TIME -> exactly(time.toNanoOfDay());
      case Instant time when type == Type.Primitive.TIMESTAMP -> micros(time);
      case OffsetDateTime time when type == Type.Primitive.TIMESTAMP -> micros(time.toInstant());
      case ZonedDateTime time when type == Type.Primitive.TIMESTAMP -> micros(time.toInstant());
      case LocalDateTime time when type == Type.Primitive.TIMESTAMP_NTZ ->
          micros(time.toInstant(ZoneOffset.UTC));
      case Duration length when type == Type.Primitive.DAY_TIME_INTERVAL ->
          micros(length.toSeconds(), length.toNanosPart());
      case Period length
          when type == Type.Primitive.YEAR_MONTH_INTERVAL && length.withDays(0).equals(length) ->
          exactly(length.toTotalMonths());
      default -> throw mismatch(field, value);
    };
  }

  static Value.OfBytes text(Field field, String text) {
    if (field.type() != Type.Primitive.STRING || !UTF_8.newEncoder().canEncode(text)) {
      throw mismatch(field, text);
    }
    return new Value.OfBytes(text.getBytes(UTF_8));
  }

  /** A CHAR is stored with spaces up to its length, which Spark ignores when it compares. */
  private static Value.OfBytes padded(Field field, Value.OfBytes text) {
    SparkFieldRules.Length length = SparkFieldRules.length(field);
    byte[] fitted = length != null && length.padded() ? length.fit(text.bytes()) : null;
    return fitted == null ? text : new Value.OfBytes(fitted);
  }

  private static WhereLiteral of(Field field, double number, Object given) {
    if (Double.isFinite(number)) {
      return of(field, new BigDecimal(number), given);
    }
    if (Scalars.isFloating(field.type())) {
      return new WhereLiteral(floating(field.type(), number), true);
    }
    // Any number past the widest decimal compares as these do.
    return of(field, new BigDecimal(number < 0 ? -Double.MAX_VALUE : Double.MAX_VALUE), given);
  }

  private static WhereLiteral of(Field field, BigDecimal number, Object given) {
    return switch (field.type()) {
      case Type.Decimal decimal -> scaled(number, decimal);
      case Type.Primitive type when type.isInteger() -> scaled(number, WHOLE);
      case Type.Primitive type when Scalars.isFloating(type) -> rounded(number, type);
      default -> throw mismatch(field, given);
    };
  }

  /** Floating-point values have consecutive physical forms, so the one below is one less. */
  private static WhereLiteral rounded(BigDecimal number, Type type) {
    double nearest =
        type == Type.Primitive.FLOAT ? (double) number.floatValue() : number.doubleValue();
    int order =
        Double.isInfinite(nearest) ? number.signum() : new BigDecimal(nearest).compareTo(number);
    return new WhereLiteral(
        new Value.OfLong(floating(type, nearest).value() - (order > 0 ? 1 : 0)), order == 0);
  }

  private static Value.OfLong floating(Type type, double number) {
    return new Value.OfLong(
        type == Type.Primitive.FLOAT
            ? Scalars.fromFloat((float) number)
            : Scalars.fromDouble(number));
  }

  /** Only the type's layout and scale count. Extreme exponents are never multiplied out. */
  private static WhereLiteral scaled(BigDecimal number, Type.Decimal type) {
    BigInteger max = type.layout() == Type.Layout.LONG ? MAX_LONG : MAX_WIDE;
    if (number.compareTo(new BigDecimal(max, type.scale())) > 0) {
      return new WhereLiteral(Scalars.fromDecimal(type, max), false);
    }
    if (number.compareTo(new BigDecimal(max.not(), type.scale())) < 0) {
      return BELOW_ALL;
    }
    BigDecimal floor =
        number.abs().compareTo(BigDecimal.valueOf(1, type.scale())) < 0
            ? BigDecimal.valueOf(Math.min(0, number.signum()), type.scale())
            : number.setScale(type.scale(), RoundingMode.FLOOR);
    return new WhereLiteral(
        Scalars.fromDecimal(type, floor.unscaledValue()), floor.compareTo(number) == 0);
  }

  private static WhereLiteral micros(Instant time) {
    return micros(time.getEpochSecond(), time.getNano());
  }

  private static WhereLiteral micros(long seconds, int nanos) {
    return scaled(BigDecimal.valueOf(seconds).add(BigDecimal.valueOf(nanos, 9)), MICROS);
  }

  private static WhereLiteral exactly(long value) {
    return new WhereLiteral(new Value.OfLong(value), true);
  }

  private static ColstoreException mismatch(Field field, Object value) {
    return new ColstoreException(
        "The column `"
            + field.name()
            + "` is "
            + field.type().sql()
            + ", and cannot be compared with the "
            + value.getClass().getSimpleName()
            + " "
            + value
            + ".");
  }
}
