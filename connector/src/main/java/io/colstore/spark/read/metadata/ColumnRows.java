package io.colstore.spark.read.metadata;

import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.session.SessionSettings;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The metadata table {@code columns}: a row for each column of each segment. */
final class ColumnRows {
  static final String COLUMNS =
      "segment BIGINT, name STRING, encoding STRING, bytes BIGINT, index_bytes BIGINT, min STRING, max STRING, nulls BIGINT";

  private ColumnRows() {}

  static Stream<InternalRow> of(Table table) {
    Snapshot latest = table.latest();
    Schema schema = latest.definition().schema();
    return latest.segments().stream()
        .flatMap(segment -> of(table.storage(), segment.info(), schema).stream());
  }

  private static List<InternalRow> of(Storage storage, SegmentInfo info, Schema schema) {
    try (Segment segment = Segment.open(storage, info.id(), SessionSettings.current().kernels())) {
      return schema.columns().stream()
          .map(column -> row(segment, info.id(), column, info.statistics(schema, column.id())))
          .toList();
    }
  }

  private static InternalRow row(
      Segment segment, long id, Field column, FieldStatistics statistics) {
    return DriverRows.row(
        id,
        column.name(),
        segment.encoding(column),
        segment.bytes(column),
        segment.indexBytes(column.id()),
        text(column, statistics.min()),
        text(column, statistics.max()),
        statistics.nulls());
  }

  /** A bound as CAST prints it; null where the store's order is not the column's. */
  private static @Nullable Object text(Field column, Value.@Nullable Scalar bound) {
    DataType type = SparkTypes.physical(column);
    if (bound == null || !LiteralConverter.isComparable(column, type)) {
      return null;
    }
    Literal value = new Literal(LiteralConverter.toSpark(column.type(), bound), type);
    Option<String> zone = Option.apply(SQLConf.get().sessionLocalTimeZone());
    return new Cast(value, DataTypes.StringType, zone).eval(InternalRow.empty());
  }
}
