package io.colstore.it.bench;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.KeyRange;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.format.segment.SegmentStatistics;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import io.colstore.store.write.WriteResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Tables of very many segments, with the columns c0 to c15 and the sort key c0. The log has the
 * statistics of all segments, but only the first few have files.
 */
final class ManySegments {
  static final int WITH_FILES = 4;

  /** The values of the sort key in each segment, whose first row has the least of them. */
  static final long SPAN = 1 << 20;

  private static final int COLUMNS = 16;
  private static final int SEGMENTS_PER_COMMIT = 100_000;

  private ManySegments() {}

  static void generate(String path, int segments) {
    TableDefinition definition =
        TableDefinition.create(
            IntStream.range(0, COLUMNS)
                .mapToObj(i -> Field.of("c" + i, Type.Primitive.BIGINT))
                .toList(),
            Map.of("sortKey", "c0", "autoMerge", "false"));
    Table table = LongRows.internal(path);
    table.create(definition, "CREATE").commit();
    List<SegmentInfo> written =
        IntStream.range(0, WITH_FILES)
            .mapToObj(segment -> write(table.storage(), definition, segment))
            .toList();
    for (int from = 0; from < segments; from += SEGMENTS_PER_COMMIT) {
      append(
          table,
          IntStream.range(from, Math.min(segments, from + SEGMENTS_PER_COMMIT))
              .mapToObj(
                  segment ->
                      segment < WITH_FILES
                          ? written.get(segment)
                          : like(written.getFirst(), definition, segment))
              .toList());
    }
  }

  static void append(Table table, List<SegmentInfo> segments) {
    table
        .begin(table.latest(), "APPEND")
        .add(
            new WriteResult(
                segments.stream().<WriteResult.Part>map(WriteResult.InSegment::new).toList()))
        .commit();
  }

  private static long least(Field column, long segment) {
    return column.name().equals("c0")
        ? segment * SPAN
        : LongRows.scatter(segment * COLUMNS + column.id(), 1L << 40);
  }

  private static SegmentInfo write(Storage storage, TableDefinition definition, long segment) {
    try (SegmentWriter writer = new SegmentWriter(storage, definition, 2)) {
      for (Field column : definition.schema().columns()) {
        long least = least(column, segment);
        writer.write(column, new LongVector(new long[] {least, least + SPAN - 1}, 2));
      }
      return writer.finish();
    }
  }

  /** What the log would say of a segment at some place in the table, after the model of another. */
  static SegmentInfo like(SegmentInfo model, TableDefinition definition, long segment) {
    List<SegmentStatistics.Summary> summaries = new ArrayList<>();
    for (Field column : definition.schema().columns()) {
      SegmentStatistics.Summary real = requireNonNull(model.summaries().find(column.id()));
      long least = least(column, segment);
      FieldStatistics own =
          new FieldStatistics(
              2,
              0,
              new Value.OfLong(least),
              new Value.OfLong(least + SPAN - 1),
              true,
              2 * least + SPAN - 1,
              2);
      summaries.add(
          new SegmentStatistics.Summary(
              column.id(), column.type(), real.decodedBytes(), own, real.sketch()));
    }
    return new SegmentInfo(
        FileKind.newId(),
        model.rows(),
        model.bytes(),
        model.decodedBytes(),
        model.largestColumnBytes(),
        model.indexed(),
        new KeyRange(model.keys().sortKey(), key(segment * SPAN), key((segment + 1) * SPAN - 1)),
        SegmentStatistics.of(summaries, model.summaries().file()),
        model.partition(),
        model.footerBytes());
  }

  private static Value.Items key(long value) {
    return new Value.Items(List.of(new Value.OfLong(value)));
  }
}
