package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.List;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/** The Arrow type that stands for each of the store's types, and the way back. */
final class ArrowTypes {
  private static final int DECIMAL_BITS = 128;

  private ArrowTypes() {}

  static ArrowType of(Type type) {
    return switch (type) {
      case Type.Decimal(int precision, int scale) ->
          new ArrowType.Decimal(precision, scale, DECIMAL_BITS);
      case Type.Struct _ -> ArrowType.Struct.INSTANCE;
      case Type.Repeated repeated ->
          repeated.map() ? new ArrowType.Map(false) : ArrowType.List.INSTANCE;
      case Type.Primitive primitive -> of(primitive);
    };
  }

  private static ArrowType of(Type.Primitive type) {
    return switch (type) {
      case VOID -> ArrowType.Null.INSTANCE;
      case BOOLEAN -> ArrowType.Bool.INSTANCE;
      case TINYINT, SMALLINT, INT, BIGINT -> new ArrowType.Int(width(type) * Byte.SIZE, true);
      case FLOAT -> new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE);
      case DOUBLE -> new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE);
      case DATE -> new ArrowType.Date(DateUnit.DAY);
      case TIMESTAMP -> new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC");
      case TIMESTAMP_NTZ -> new ArrowType.Timestamp(TimeUnit.MICROSECOND, null);
      case TIME -> new ArrowType.Time(TimeUnit.NANOSECOND, Long.SIZE);
      case YEAR_MONTH_INTERVAL -> new ArrowType.Interval(IntervalUnit.YEAR_MONTH);
      case DAY_TIME_INTERVAL -> new ArrowType.Duration(TimeUnit.MICROSECOND);
      case STRING -> ArrowType.Utf8.INSTANCE;
      case BINARY -> ArrowType.Binary.INSTANCE;
    };
  }

  /** The bytes of one Arrow value of a number, a date, a time or an interval. */
  static int width(Type.Primitive type) {
    return switch (type) {
      case TINYINT -> Byte.BYTES;
      case SMALLINT -> Short.BYTES;
      case INT, FLOAT, DATE, YEAR_MONTH_INTERVAL -> Integer.BYTES;
      default -> Long.BYTES;
    };
  }

  /** The type of the same kind as an Arrow type, whatever its unit or layout; null if none is. */
  static @Nullable Type from(ArrowType type, List<Field> children) {
    return switch (type) {
      case ArrowType.Null _ -> Type.Primitive.VOID;
      case ArrowType.Bool _ -> Type.Primitive.BOOLEAN;
      case ArrowType.Int integer ->
          integer(integer.getBitWidth() * (integer.getIsSigned() ? 1 : 2));
      case ArrowType.FloatingPoint floating ->
          floating.getPrecision() == FloatingPointPrecision.DOUBLE
              ? Type.Primitive.DOUBLE
              : Type.Primitive.FLOAT;
      case ArrowType.Decimal decimal ->
          new Type.Decimal(decimal.getPrecision(), decimal.getScale());
      case ArrowType.Date _ -> Type.Primitive.DATE;
      case ArrowType.Time _ -> Type.Primitive.TIME;
      case ArrowType.Timestamp timestamp ->
          timestamp.getTimezone() == null || timestamp.getTimezone().isEmpty()
              ? Type.Primitive.TIMESTAMP_NTZ
              : Type.Primitive.TIMESTAMP;
      case ArrowType.Duration _ -> Type.Primitive.DAY_TIME_INTERVAL;
      case ArrowType.Interval interval when interval.getUnit() == IntervalUnit.YEAR_MONTH ->
          Type.Primitive.YEAR_MONTH_INTERVAL;
      case ArrowType.Utf8 _, ArrowType.LargeUtf8 _, ArrowType.Utf8View _ -> Type.Primitive.STRING;
      case ArrowType.Binary _,
          ArrowType.LargeBinary _,
          ArrowType.BinaryView _,
          ArrowType.FixedSizeBinary _ ->
          Type.Primitive.BINARY;
      case ArrowType.Struct _ -> new Type.Struct(children);
      case ArrowType.List _,
          ArrowType.LargeList _,
          ArrowType.FixedSizeList _,
          ArrowType.ListView _,
          ArrowType.Map _ ->
          children.size() == 1
              ? new Type.Repeated(children.getFirst(), type instanceof ArrowType.Map)
              : null;
      default -> null;
    };
  }

  private static Type integer(int bits) {
    return switch (bits) {
      case Byte.SIZE -> Type.Primitive.TINYINT;
      case Short.SIZE -> Type.Primitive.SMALLINT;
      case Integer.SIZE -> Type.Primitive.INT;
      case Long.SIZE -> Type.Primitive.BIGINT;
      default -> new Type.Decimal(20, 0);
    };
  }
}
