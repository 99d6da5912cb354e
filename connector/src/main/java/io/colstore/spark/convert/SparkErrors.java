package io.colstore.spark.convert;

import java.util.Map;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.types.DataType;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Raises Spark's {@link AnalysisException}, which programs catch and tell apart by its condition.
 * It is a checked exception in Java only, so these methods throw it undeclared; they have a return
 * type so that callers can write {@code throw}.
 */
public final class SparkErrors {
  private SparkErrors() {}

  public static RuntimeException pathNotFound(String path) {
    return raise("PATH_NOT_FOUND", Map.of("path", path));
  }

  public static RuntimeException pathExists(String path) {
    return raise("PATH_ALREADY_EXISTS", Map.of("outputPath", path));
  }

  public static RuntimeException invalidName(String name) {
    return raise("INVALID_SCHEMA_OR_RELATION_NAME", Map.of("name", "`" + name + "`"));
  }

  public static RuntimeException unsupportedType(String column, DataType type) {
    return raise(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        Map.of(
            "format", "colstore",
            "columnName", "`" + column + "`",
            "columnType", "\"" + type.sql() + "\""));
  }

  private static RuntimeException raise(String condition, Map<String, String> parameters) {
    return undeclared(
        new AnalysisException(
            condition,
            scala.collection.immutable.Map.from(CollectionConverters.asScala(parameters))));
  }

  @SuppressWarnings("unchecked") // The cast is erased, which is what hides the checked exception.
  public static <E extends Exception> RuntimeException undeclared(Exception error) throws E {
    throw (E) error;
  }
}
