package io.colstore.store.format.segment;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.encoding.DistinctSketch;
import io.colstore.store.format.index.BinarySearch;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of a segment's fields, kept as they are stored, since a table has many segments
 * and a query asks about few fields.
 *
 * <pre>
 * count (4) | per field, by ascending id: id (4), offset (4) | the summaries
 * </pre>
 *
 * @param file where they were read, for messages
 */
public record SegmentStatistics(byte[] bytes, String file) implements Serializable {
  /**
   * One field that lies in no array.
   *
   * @param type its type in the segment; null if it is nested
   */
  public record Summary(
      int field,
      @Nullable Type type,
      long decodedBytes,
      FieldStatistics statistics,
      @Nullable DistinctSketch sketch) {}

  public static SegmentStatistics of(List<Summary> summaries, String file) {
    ByteWriter directory = new ByteWriter().writeInt(summaries.size());
    ByteWriter body = new ByteWriter();
    summaries.stream()
        .sorted(Comparator.comparingInt(Summary::field))
        .forEach(
            summary -> {
              directory.writeInt(summary.field).writeInt(body.size());
              body.writeOptional(summary.type, TypeFormat::writeType)
                  .writeUnsigned(summary.decodedBytes);
              summary.statistics.write(body);
              if (summary.sketch != null) {
                body.writeRaw(summary.sketch.ranks(), 0, DistinctSketch.REGISTERS);
              }
            });
    return new SegmentStatistics(
        directory.writeRaw(body.array(), 0, body.size()).toByteArray(), file);
  }

  static SegmentStatistics read(ByteReader in) {
    byte[] bytes = in.readBytes();
    ByteReader directory = new ByteReader(bytes, in.file());
    directory.readRaw(8L * directory.readInt());
    return new SegmentStatistics(bytes, in.file());
  }

  /**
   * Those of a field in so many rows, in the type that it now has; null if it is not among them.
   */
  @Nullable FieldStatistics statistics(Field field, long rows) {
    Summary summary = find(field.id());
    if (summary == null) {
      return null;
    }
    Type stored = summary.type;
    if (!StoredSchemaChecks.suits(summary.statistics, stored, rows)
        || (stored == null ? field.isLeaf() : !TypeWidening.isAllowed(stored, field.type()))) {
      throw new DamagedFileException(
          file, "the statistics of `" + field.name() + "` do not suit it");
    }
    return stored == null ? summary.statistics : summary.statistics.widened(stored, field.type());
  }

  public @Nullable Summary find(int field) {
    ByteBuffer directory = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int count = directory.getInt(0);
    int at = BinarySearch.first(0, count, i -> directory.getInt(4 + 8 * i) >= field);
    if (at == count || directory.getInt(4 + 8 * at) != field) {
      return null;
    }
    long body = 4 + 8L * count;
    ByteReader in = new ByteReader(bytes, file);
    in.readRaw(body + directory.getInt(8 + 8 * at));
    Type type = in.readOptional(TypeFormat::readType);
    long decodedBytes = in.readUnsigned();
    FieldStatistics statistics = FieldStatistics.read(in);
    long after = at + 1 == count ? 0 : bytes.length - body - directory.getInt(16 + 8 * at);
    DistinctSketch sketch =
        in.remaining() - after < DistinctSketch.REGISTERS
            ? null
            : new DistinctSketch(
                in.readRaw(DistinctSketch.REGISTERS).toArray(ValueLayout.JAVA_BYTE));
    return new Summary(field, type, decodedBytes, statistics, sketch);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SegmentStatistics that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }
}
