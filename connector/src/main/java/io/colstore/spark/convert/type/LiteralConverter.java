package io.colstore.spark.convert.type;

import io.colstore.spark.shim.TypeInternals;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.math.BigDecimal;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.GeographyType;
import org.apache.spark.sql.types.GeometryType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Single values, between Spark's internal form and the store's. */
public final class LiteralConverter {
  private LiteralConverter() {}

  /** Whether the store compares a field with a literal of this type exactly as Spark does. */
  public static boolean isComparable(Field field, DataType literal) {
    return field.isComparable()
        && field.type().equals(StoreTypes.leaf(literal))
        && switch (literal) {
          case StringType string -> TypeInternals.isBinaryCollation(string);
          case GeometryType _, GeographyType _ -> false;
          default -> true;
        };
  }

  /** The physical form of a value of the type, or null for NULL. */
  public static Value.@Nullable Scalar toStore(Type type, @Nullable Object value) {
    return switch (value) {
      case null -> null;
      case Boolean truth -> new Value.OfLong(truth ? 1 : 0);
      case Float number -> new Value.OfLong(Scalars.fromFloat(number));
      case Double number -> new Value.OfLong(Scalars.fromDouble(number));
      case Number number -> new Value.OfLong(number.longValue());
      case UTF8String text -> new Value.OfBytes(text.getBytes());
      case Decimal number -> {
        Type.Decimal decimal = (Type.Decimal) type;
        BigDecimal scaled = number.toJavaBigDecimal().setScale(decimal.scale());
        yield Scalars.fromDecimal(decimal, scaled.unscaledValue());
      }
      default -> new Value.OfBytes((byte[]) value);
    };
  }

  /** A value of a leaf type, as Spark holds it in a row. */
  public static Object toSpark(Type type, Value.Scalar value) {
    if (type instanceof Type.Decimal(int precision, int scale)) {
      return Decimal.apply(new BigDecimal(Scalars.toUnscaled(value), scale), precision, scale);
    }
    return switch (value) {
      case Value.OfBytes(byte[] bytes) ->
          type == Type.Primitive.STRING ? UTF8String.fromBytes(bytes) : bytes;
      case Value.OfLong(long number) ->
          switch ((Type.Primitive) type) {
            case BOOLEAN -> number != 0;
            case TINYINT -> (byte) number;
            case SMALLINT -> (short) number;
            case INT, DATE, YEAR_MONTH_INTERVAL -> (int) number;
            case FLOAT -> Scalars.toFloat(number);
            case DOUBLE -> Scalars.toDouble(number);
            default -> number;
          };
    };
  }
}
