package io.colstore.store.data.arrow;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.function.IntConsumer;
import java.util.function.IntToLongFunction;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FixedSizeBinaryVector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.VariableWidthFieldVector;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/**
 * Copies the values of an Arrow vector into a leaf, and refuses any that would change.
 *
 * @param source the store's type of the same kind as the vector's
 */
record LeafImport(FieldVector in, Type source, Field field, String path) {
  private static final long NANOS_PER_MICRO = 1000;
  private static final long NANOS_PER_DAY = Duration.ofDays(1).toNanos();

  /** Something that appends a row which is not NULL; null if the types do not go together. */
  @Nullable IntConsumer copier(Vector out) {
    Type target = field.type();
    if (target instanceof Type.Decimal decimal) {
      return source instanceof Type.Decimal || in instanceof BaseIntVector
          ? row -> out.append(decimal(row, decimal))
          : null;
    }
    if (out instanceof BytesVector strings) {
      return source.equals(target) ? strings(strings) : null;
    }
    IntToLongFunction value = longs((Type.Primitive) target);
    return value == null ? null : row -> ((LongVector) out).append(value.applyAsLong(row));
  }

  private @Nullable IntToLongFunction longs(Type.Primitive target) {
    if (target.isInteger() && in instanceof BaseIntVector integers) {
      return row -> integer(integers, row, target);
    }
    if (!TypeWidening.isAllowed(source, target)) {
      return null;
    }
    return switch (in) {
      case BitVector bits -> bits::get;
      case BaseIntVector integers ->
          row -> Scalars.fromDouble((double) integers.getValueAsLong(row));
      case FloatingPointVector floats when target == Type.Primitive.FLOAT ->
          row -> Scalars.fromFloat((float) floats.getValueAsDouble(row));
      case FloatingPointVector floats -> row -> Scalars.fromDouble(floats.getValueAsDouble(row));
      default -> times(target);
    };
  }

  private long integer(BaseIntVector integers, int row, Type.Primitive target) {
    long value = integers.getValueAsLong(row);
    int unused = Long.SIZE - Byte.SIZE * ArrowTypes.width(target);
    if ((value << unused) >> unused != value || (value < 0 && in instanceof UInt8Vector)) {
      throw doesNotFit(number(row), target.sql());
    }
    return value;
  }

  private BigDecimal number(int row) {
    return switch (in) {
      case UInt8Vector unsigned -> new BigDecimal(unsigned.getObjectNoOverflow(row));
      case BaseIntVector integers -> BigDecimal.valueOf(integers.getValueAsLong(row));
      default -> (BigDecimal) in.getObject(row);
    };
  }

  private Value decimal(int row, Type.Decimal target) {
    BigDecimal given = number(row);
    BigDecimal value = given.scale() == target.scale() ? given : given.stripTrailingZeros();
    if (value.signum() != 0
        && (value.scale() > target.scale()
            || (long) value.precision() - value.scale() > target.precision() - target.scale())) {
      throw doesNotFit(given, target.sql());
    }
    return Scalars.fromDecimal(
        target, value.setScale(target.scale(), RoundingMode.UNNECESSARY).unscaledValue());
  }

  /** Dates, times and intervals count units, and the column's unit may be another. */
  private IntToLongFunction times(Type.Primitive target) {
    long from = nanosPerUnit(in.getField().getType());
    long to = nanosPerUnit(ArrowTypes.of(target));
    long multiplier = Math.max(1, from / to);
    long divisor = Math.max(1, to / from);
    boolean narrow = ((BaseFixedWidthVector) in).getTypeWidth() == Integer.BYTES;
    ArrowBuf data = in.getDataBuffer();
    return row -> {
      long units =
          narrow ? data.getInt((long) row * Integer.BYTES) : data.getLong((long) row * Long.BYTES);
      long value = units / divisor * multiplier;
      if (value / multiplier * divisor != units || !isInRange(value, target)) {
        throw doesNotFit(units + " of the Arrow type " + in.getField().getType(), target.sql());
      }
      return value;
    };
  }

  private static boolean isInRange(long value, Type.Primitive type) {
    return switch (type) {
      case DATE -> value == (int) value;
      // Spark's times have at most six digits after the second.
      case TIME -> value >= 0 && value < NANOS_PER_DAY && value % NANOS_PER_MICRO == 0;
      default -> true;
    };
  }

  /** 1 for months, which have only one unit. */
  private static long nanosPerUnit(ArrowType type) {
    return switch (type) {
      case ArrowType.Date date ->
          date.getUnit() == DateUnit.DAY ? NANOS_PER_DAY : nanos(TimeUnit.MILLISECOND);
      case ArrowType.Time time -> nanos(time.getUnit());
      case ArrowType.Timestamp timestamp -> nanos(timestamp.getUnit());
      case ArrowType.Duration duration -> nanos(duration.getUnit());
      default -> 1;
    };
  }

  private static long nanos(TimeUnit unit) {
    return switch (unit) {
      case SECOND -> 1_000_000_000;
      case MILLISECOND -> 1_000_000;
      case MICROSECOND -> NANOS_PER_MICRO;
      case NANOSECOND -> 1;
    };
  }

  private IntConsumer strings(BytesVector out) {
    SparkFieldRules.Length limit = SparkFieldRules.length(field);
    return row -> {
      byte[] given =
          in instanceof FixedSizeBinaryVector fixed
              ? fixed.get(row)
              : ((VariableWidthFieldVector) in).get(row);
      byte[] stored = limit == null ? given : limit.fit(given);
      if (stored == null) {
        throw doesNotFit("of " + given.length + " bytes", requireNonNull(limit).sql());
      }
      out.append(stored, 0, stored.length);
    };
  }

  private ColstoreException doesNotFit(Object value, String type) {
    return new ColstoreException(
        "The value " + value + " does not fit the column `" + path + "`, which is " + type + ".");
  }
}
