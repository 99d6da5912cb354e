package io.colstore.spark.convert.type;

import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.shim.TypeInternals;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.GeographyType;
import org.apache.spark.sql.types.GeometryType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.ShortType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimeType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.sql.types.VariantType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.apache.spark.sql.util.SchemaUtils;
import org.jspecify.annotations.Nullable;

/** Turns Spark's columns into the store's. {@link SparkTypes} is the way back. */
public final class StoreTypes {
  private StoreTypes() {}

  /** The fields of a new table. Refuses duplicate names, and types that cannot be stored. */
  public static List<Field> columns(StructType schema) {
    SchemaUtils.checkSchemaColumnNameDuplication(schema, SQLConf.get().caseSensitiveAnalysis());
    return fields(CharVarcharUtils.replaceCharVarcharWithStringInSchema(schema));
  }

  /** The store's type for a type that has no parts and is not user-defined; else null. */
  public static @Nullable Type leaf(DataType type) {
    return switch (type) {
      case NullType _ -> Primitive.VOID;
      case BooleanType _ -> Primitive.BOOLEAN;
      case ByteType _ -> Primitive.TINYINT;
      case ShortType _ -> Primitive.SMALLINT;
      case IntegerType _ -> Primitive.INT;
      case LongType _ -> Primitive.BIGINT;
      case FloatType _ -> Primitive.FLOAT;
      case DoubleType _ -> Primitive.DOUBLE;
      case DateType _ -> Primitive.DATE;
      case TimestampType _ -> Primitive.TIMESTAMP;
      case TimestampNTZType _ -> Primitive.TIMESTAMP_NTZ;
      case TimeType _ -> Primitive.TIME;
      case YearMonthIntervalType _ -> Primitive.YEAR_MONTH_INTERVAL;
      case DayTimeIntervalType _ -> Primitive.DAY_TIME_INTERVAL;
      case StringType _ -> Primitive.STRING;
      case BinaryType _, GeometryType _, GeographyType _ -> Primitive.BINARY;
      case DecimalType decimal when decimal.scale() >= 0 ->
          new Type.Decimal(decimal.precision(), decimal.scale());
      default -> null;
    };
  }

  /** A nameless field for a query's values of a type, or null if no vector can hold them. */
  public static @Nullable Field carrier(DataType type) {
    return fits(type, 1) ? field("", type, true, "") : null;
  }

  /** The same for types that are known to fit. */
  public static List<Field> carriers(List<DataType> types) {
    return types.stream().map(type -> field("", type, true, "")).toList();
  }

  private static boolean fits(DataType type, int depth) {
    return depth < Schema.MAX_DEPTH
        && switch (type) {
          case UserDefinedType<?> defined -> fits(defined.sqlType(), depth);
          case StructType struct -> struct.forall(field -> fits(field.dataType(), depth + 1));
          case ArrayType array -> fits(array.elementType(), depth + 1);
          case MapType map -> fits(map.keyType(), depth + 2) && fits(map.valueType(), depth + 2);
          default -> type instanceof VariantType || leaf(type) != null;
        };
  }

  private static List<Field> fields(StructType struct) {
    return Arrays.stream(struct.fields()).map(StoreTypes::field).toList();
  }

  private static Field field(StructField source) {
    Field field = field(source.name(), source.dataType(), source.nullable(), source.name());
    return source.metadata().isEmpty()
        ? field
        : with(field, SparkTypes.METADATA, source.metadata().json());
  }

  /** {@code owner} is the nearest named field, for errors. */
  private static Field field(String name, DataType type, boolean nullable, String owner) {
    Field field =
        type instanceof UserDefinedType<?> defined
            ? field(name, defined.sqlType(), nullable, owner)
            : Field.of(name, type(type, owner)).withNullable(nullable);
    if (type instanceof StringType string && !TypeInternals.isBinaryCollation(string)) {
      field = with(field, Field.COLLATION, TypeInternals.collation(string));
    }
    boolean container =
        type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
    return container || type.equals(SparkTypes.plain(field.type()))
        ? field
        : with(field, SparkTypes.TYPE, SparkTypes.format(type));
  }

  private static Type type(DataType type, String owner) {
    return switch (type) {
      case StructType struct -> new Type.Struct(fields(struct));
      case ArrayType array ->
          new Type.Repeated(
              field("element", array.elementType(), array.containsNull(), owner), false);
      case MapType map -> {
        Field key = field("key", map.keyType(), false, owner);
        Field value = field("value", map.valueType(), map.valueContainsNull(), owner);
        Field entry = Field.of("entry", new Type.Struct(List.of(key, value)));
        yield new Type.Repeated(entry.withNullable(false), true);
      }
      case VariantType _ ->
          new Type.Struct(
              List.of(Field.of("value", Primitive.BINARY), Field.of("metadata", Primitive.BINARY)));
      default -> {
        Type leaf = leaf(type);
        if (leaf == null) {
          throw SparkErrors.unsupportedType(owner, type);
        }
        yield leaf;
      }
    };
  }

  private static Field with(Field field, String attribute, String value) {
    Map<String, String> attributes = new HashMap<>(field.attributes());
    attributes.put(attribute, value);
    return field.withAttributes(attributes);
  }
}
