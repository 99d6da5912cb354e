package io.colstore.spark.shim;

import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The methods of Spark's types that it keeps to itself. */
public final class TypeInternals {
  private TypeInternals() {}

  /** The type with NULL allowed at every level. */
  public static DataType asNullable(DataType type) {
    return type.asNullable();
  }

  /** The struct with NULL allowed at every level. */
  public static StructType asNullable(StructType type) {
    return type.asNullable();
  }

  /** The field of exactly this name, or null. */
  public static @Nullable StructField field(StructType type, String name) {
    Option<Object> index = type.getFieldIndex(name);
    return index.isEmpty() ? null : type.fields()[(Integer) index.get()];
  }

  /** Whether strings of this type compare as their bytes do. */
  public static boolean isBinaryCollation(StringType type) {
    return type.isUTF8BinaryCollation();
  }

  public static String collation(StringType type) {
    return type.collationName();
  }
}
