package io.colstore.spark.read.scan;

import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.read.scan.ScanPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.read.colstats.ColumnStatistics;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/** What the optimizer learns of a scan. The figures come from the segments that it must read. */
record ScanStatistics(
    OptionalLong sizeInBytes,
    OptionalLong numRows,
    Map<NamedReference, ColumnStatistics> columnStats)
    implements org.apache.spark.sql.connector.read.Statistics {
  /** As in Spark's own estimates, so that rows with no columns still count. */
  static final long ROW_OVERHEAD = 8;

  /**
   * A filter shrinks the size by no more than this. Spark broadcasts by size, and skew or
   * correlation can make a guess far too low.
   */
  private static final double LEAST_SHARE_OF_BYTES = 1.0 / 8;

  private record OfColumn(
      OptionalLong distinctCount,
      OptionalLong nullCount,
      Optional<Object> min,
      Optional<Object> max)
      implements ColumnStatistics {}

  static ScanStatistics of(TableRead read) {
    ScanPlan plan = read.plan();
    List<Field> columns = read.columns();
    StructType schema = read.schema();
    Map<NamedReference, ColumnStatistics> byColumn = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      Field column = columns.get(i);
      FieldStatistics known =
          column.isComparable() && column.id() > 0 ? plan.statistics(column) : null;
      OfColumn reported =
          known == null ? null : ofColumn(known, column.type(), schema.fields()[i].dataType());
      if (reported != null) {
        byColumn.put(V2Expressions.column(column.name()), reported);
      }
    }
    double share =
        Math.min(1, (double) StoreQueries.estimatedRows(read) / Math.max(1, plan.rows()));
    long bytes = plan.rows() * ROW_OVERHEAD + plan.decodedBytes(columns);
    return new ScanStatistics(
        OptionalLong.of(Math.round(bytes * Math.max(share, LEAST_SHARE_OF_BYTES))),
        OptionalLong.of(Math.max(Math.min(1, plan.rows()), Math.round(plan.rows() * share))),
        byColumn);
  }

  /**
   * Spark estimates ranges for few types, and takes a column of any other but strings for empty if
   * it has counts and no range. Such a column therefore reports nothing.
   */
  private static @Nullable OfColumn ofColumn(FieldStatistics known, Type type, DataType sparkType) {
    OptionalLong distinct =
        known.distinct() == 0 ? OptionalLong.empty() : OptionalLong.of(known.distinct());
    OptionalLong nulls = OptionalLong.of(known.nulls());
    return switch (sparkType) {
      case StringType _, BinaryType _ ->
          new OfColumn(distinct, nulls, Optional.empty(), Optional.empty());
      case NumericType _, BooleanType _, DateType _, TimestampType _ ->
          new OfColumn(distinct, nulls, bound(type, known.min()), bound(type, known.max()));
      default -> null;
    };
  }

  private static Optional<Object> bound(Type type, Value.@Nullable Scalar value) {
    return Optional.ofNullable(value).map(present -> LiteralConverter.toSpark(type, present));
  }
}
