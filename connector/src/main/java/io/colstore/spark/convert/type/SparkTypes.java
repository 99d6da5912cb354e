package io.colstore.spark.convert.type;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.List;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimeType;
import org.apache.spark.sql.types.UserDefinedType;

/** Turns the store's fields into Spark's. */
public final class SparkTypes {
  /** The attribute with a field's Spark metadata, as JSON: its comment, default and so on. */
  static final String METADATA = "spark.metadata";

  /**
   * The attribute with a field's Spark type, where the store's type does not imply it. It is the
   * JSON of a struct with one field of that type, since only a struct's JSON keeps collations.
   */
  static final String TYPE = "spark.type";

  private SparkTypes() {}

  public static StructType struct(List<Field> fields) {
    return new StructType(fields.stream().map(SparkTypes::field).toArray(StructField[]::new));
  }

  public static DataType of(Field field) {
    String json = field.attributes().get(TYPE);
    try {
      return json == null ? plain(field.type()) : parse(json);
    } catch (ClassNotFoundException userDefined) {
      // As with Parquet, a user-defined type whose class is absent reads as what it is stored as.
      return plain(field.type());
    }
  }

  /** The type that Spark computes with: that of the field, unless it is user-defined. */
  public static DataType physical(Field field) {
    DataType type = of(field);
    while (type instanceof UserDefinedType<?> defined) {
      type = defined.sqlType();
    }
    return type;
  }

  static String format(DataType type) {
    return new StructType().add("value", type).json();
  }

  private static DataType parse(String json) throws ClassNotFoundException {
    return ((StructType) DataType.fromJson(json)).fields()[0].dataType();
  }

  private static StructField field(Field field) {
    String json = field.attributes().get(METADATA);
    Metadata metadata = json == null ? Metadata.empty() : Metadata.fromJson(json);
    return new StructField(field.name(), of(field), field.nullable(), metadata);
  }

  /** The Spark type that a store type implies. */
  static DataType plain(Type type) {
    return switch (type) {
      case Type.Primitive primitive -> plain(primitive);
      case Type.Decimal(int precision, int scale) -> new DecimalType(precision, scale);
      case Type.Struct(List<Field> children) -> struct(children);
      case Type.Repeated(Field entry, boolean map) when map -> {
        List<Field> parts = entry.type().children();
        yield new MapType(of(parts.getFirst()), of(parts.getLast()), parts.getLast().nullable());
      }
      case Type.Repeated(Field element, _) -> new ArrayType(of(element), element.nullable());
    };
  }

  private static DataType plain(Type.Primitive type) {
    return switch (type) {
      case VOID -> DataTypes.NullType;
      case BOOLEAN -> DataTypes.BooleanType;
      case TINYINT -> DataTypes.ByteType;
      case SMALLINT -> DataTypes.ShortType;
      case INT -> DataTypes.IntegerType;
      case BIGINT -> DataTypes.LongType;
      case FLOAT -> DataTypes.FloatType;
      case DOUBLE -> DataTypes.DoubleType;
      case DATE -> DataTypes.DateType;
      case TIMESTAMP -> DataTypes.TimestampType;
      case TIMESTAMP_NTZ -> DataTypes.TimestampNTZType;
      case TIME -> new TimeType(TimeType.MICROS_PRECISION());
      case YEAR_MONTH_INTERVAL -> DataTypes.createYearMonthIntervalType();
      case DAY_TIME_INTERVAL -> DataTypes.createDayTimeIntervalType();
      case STRING -> DataTypes.StringType;
      case BINARY -> DataTypes.BinaryType;
    };
  }
}
