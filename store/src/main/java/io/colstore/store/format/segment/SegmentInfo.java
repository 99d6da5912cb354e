package io.colstore.store.format.segment;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.SchemaEvolution;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the log knows of a segment: enough to plan scans and merges without opening it.
 *
 * @param bytes the size of the file
 * @param decodedBytes about how much memory its rows take when decoded
 * @param largestColumnBytes the same for the largest column
 * @param partition the value of each of the table's partitioners for all of its rows
 * @param footerBytes the length of the file's footer with what follows that; 0 from release 1
 * @param indexed the columns that have a group-key index in it
 */
public record SegmentInfo(
    long id,
    int rows,
    long bytes,
    long decodedBytes,
    long largestColumnBytes,
    List<Integer> indexed,
    KeyRange keys,
    SegmentStatistics summaries,
    Value.Items partition,
    int footerBytes)
    implements Serializable {

  public SegmentFile file() {
    return new SegmentFile(id, bytes, footerBytes);
  }

  /** The statistics of a field that lies in no array, as the schema now has it. */
  public FieldStatistics statistics(Schema schema, int field) {
    List<Field> path = schema.path(field);
    FieldStatistics known = summaries.statistics(path.getLast(), rows);
    if (known != null) {
      return known;
    }
    boolean wholeColumnAbsent = summaries.find(path.getFirst().id()) == null;
    return FieldStatistics.constant(
        rows, wholeColumnAbsent ? SchemaEvolution.initialValue(path) : null);
  }

  /** About how much memory one field takes when decoded. */
  public long decodedBytes(Field field) {
    SegmentStatistics.Summary summary = summaries.find(field.id());
    return summary == null ? (long) rows * Long.BYTES : summary.decodedBytes();
  }

  /** Its first and last key as the schema now has them, or null if it is not sorted by this key. */
  public @Nullable KeyRange range(List<Field> sortKey) {
    List<Integer> ids = sortKey.stream().map(Field::id).toList();
    if (!keys.sortKey().equals(ids)) {
      return null;
    }
    return new KeyRange(ids, widened(keys.first(), sortKey), widened(keys.last(), sortKey));
  }

  private Value.Items widened(Value.Items key, List<Field> sortKey) {
    List<@Nullable Value> values = new ArrayList<>();
    for (Field field : sortKey) {
      SegmentStatistics.Summary summary = summaries.find(field.id());
      Value value = key.items().get(values.size());
      values.add(
          summary == null
              ? null
              : SchemaEvolution.convert(value, requireNonNull(summary.type()), field.type()));
    }
    return new Value.Items(values);
  }

  public void write(ByteWriter out) {
    out.writeLong(id)
        .writeUnsigned(rows)
        .writeUnsigned(bytes)
        .writeUnsigned(decodedBytes)
        .writeUnsigned(largestColumnBytes);
    out.writeList(indexed, (field, to) -> to.writeUnsigned(field));
    keys.write(out);
    out.writeBytes(summaries.bytes());
    KeyRange.writeKey(partition, out.writeUnsigned(partition.items().size()));
    out.writeUnsigned(footerBytes);
  }

  public static SegmentInfo read(ByteReader in) {
    return new SegmentInfo(
        in.readId(),
        in.readCount(TableDefinition.MAX_SEGMENT_ROWS),
        in.readUnsigned(),
        in.readUnsigned(),
        in.readUnsigned(),
        in.readList(ByteReader::readCount),
        KeyRange.read(in),
        SegmentStatistics.read(in),
        KeyRange.readKey(in, in.readCount()),
        in.remaining() == 0 ? 0 : in.readCount());
  }
}
