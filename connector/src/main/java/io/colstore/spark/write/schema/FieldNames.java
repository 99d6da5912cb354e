package io.colstore.spark.write.schema;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Finds the fields of a struct by name, as the session compares names. */
final class FieldNames {
  private FieldNames() {}

  static Map<String, StructField> index(StructType struct) {
    Map<String, StructField> names =
        SQLConf.get().caseSensitiveAnalysis()
            ? new HashMap<>()
            : new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Arrays.stream(struct.fields()).forEach(field -> names.put(field.name(), field));
    return names;
  }
}
