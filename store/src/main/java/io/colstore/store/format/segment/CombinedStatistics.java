package io.colstore.store.format.segment;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of several segments together, in the form that those of one have.
 *
 * @param rows deleted ones included
 */
public record CombinedStatistics(long rows, SegmentStatistics fields) {
  /** Combines some segments' statistics of each field that a schema has outside arrays. */
  public static CombinedStatistics of(List<SegmentInfo> segments, Schema schema, String file) {
    List<SegmentStatistics.Summary> summaries =
        outsideArrays(schema.columns()).map(field -> combine(segments, schema, field)).toList();
    return new CombinedStatistics(
        segments.stream().mapToLong(SegmentInfo::rows).sum(),
        SegmentStatistics.of(summaries, file));
  }

  private static Stream<Field> outsideArrays(List<Field> fields) {
    return fields.stream()
        .flatMap(
            field ->
                field.type() instanceof Type.Struct(List<Field> children)
                    ? Stream.concat(Stream.of(field), outsideArrays(children))
                    : Stream.of(field));
  }

  private static SegmentStatistics.Summary combine(
      List<SegmentInfo> segments, Schema schema, Field field) {
    FieldStatistics all =
        segments.stream()
            .map(segment -> segment.statistics(schema, field.id()))
            .reduce(FieldStatistics::plus)
            .orElseThrow();
    return new SegmentStatistics.Summary(
        field.id(), field.isLeaf() ? field.type() : null, 0, all, null);
  }

  /** The statistics of a field in the type that it now has, or null if it was added since. */
  public @Nullable FieldStatistics find(Field field) {
    return fields.statistics(field, rows);
  }

  /** Whether these are the counts and the bounds of some segments, when read under a schema. */
  public boolean describe(List<SegmentInfo> segments, Schema schema) {
    return outsideArrays(schema.columns())
        .allMatch(
            field -> {
              FieldStatistics stored = find(field);
              FieldStatistics actual = combine(segments, schema, field).statistics();
              return stored == null
                  || (stored.rows() == actual.rows()
                      && stored.nulls() == actual.nulls()
                      && Objects.equals(stored.min(), actual.min())
                      && Objects.equals(stored.max(), actual.max()));
            });
  }

  public void write(ByteWriter out) {
    out.writeUnsigned(rows).writeBytes(fields.bytes());
  }

  public static CombinedStatistics read(ByteReader in) {
    return new CombinedStatistics(in.readUnsigned(), SegmentStatistics.read(in));
  }
}
