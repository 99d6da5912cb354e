package io.colstore.store.format.segment;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.encoding.DictionaryColumn;
import io.colstore.store.format.encoding.Encodings;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.format.index.Postings;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes one segment, a column at a time, so that only one is ever on the heap. Its creator closes
 * it; without {@link #finish}, that deletes the file.
 */
public final class SegmentWriter implements AutoCloseable {
  /** A table may have very many smaller segments, whose sketches would swell its log. */
  private static final int LEAST_SKETCHED_ROWS = 4096;

  private final long id = FileKind.newId();
  private final TableDefinition definition;
  private final int rows;
  private final Storage.Output file;
  private final ByteWriter section = FileKind.SEGMENT.start(id);
  private final List<Field> columns = new ArrayList<>();
  private final List<Section> sections = new ArrayList<>();
  private final List<SegmentStatistics.Summary> summaries = new ArrayList<>();
  private final Map<Integer, Vector> keyEnds = new HashMap<>();
  private final LongSummaryStatistics decodedBytes = new LongSummaryStatistics();
  private long position;

  /**
   * Starts a segment of at least one row. The rows must be of one partition, in the order of the
   * sort key.
   */
  public SegmentWriter(Storage storage, TableDefinition definition, int rows) {
    this.definition = definition;
    this.rows = rows;
    file = storage.create(FileKind.SEGMENT.name(id));
  }

  /** Writes a column, and its index if the table has one on it. It may change NULL rows' values. */
  public void write(Field column, Vector vector) {
    if (definition.keys().isIndexed(column.id())) {
      DictionaryColumn coded = DictionaryColumn.of(vector);
      write(column, vector, coded, Postings.count(coded, vector));
    } else {
      write(column, vector, null, null);
    }
  }

  /**
   * Writes a column for which the caller has a sorted dictionary, and perhaps an index, at hand.
   */
  public void write(
      Field column, Vector vector, @Nullable DictionaryColumn coded, @Nullable Postings index) {
    if (vector.size() != rows) {
      throw new IllegalArgumentException(
          column.name() + " has " + vector.size() + " rows, not " + rows);
    }
    if (position == 0) {
      flush();
    }
    columns.add(bare(column));
    decodedBytes.accept(vector.bytes());
    if (definition.keys().sort().contains(column.id())
        || definition.keys().partitions().stream()
            .anyMatch(partitioner -> partitioner.field() == column.id())) {
      Vector ends = Vector.of(column.type());
      ends.append(vector, RowSelection.at(new int[] {0, rows - 1}));
      keyEnds.put(column.id(), ends);
    }
    writeField(column, vector, coded, true);
    if (index != null) {
      GroupKeyIndex.write(index, rows, section);
      endSection(column, Section.Kind.INDEX, rows);
    }
  }

  private static Field bare(Field field) {
    Type type = field.type();
    return field
        .withInitial(null)
        .withAttributes(Map.of())
        .withType(type.withChildren(type.children().stream().map(SegmentWriter::bare).toList()));
  }

  /** A field is {@code aligned} if it lies in no array, so that its rows are the segment's. */
  private void writeField(
      Field field, Vector vector, @Nullable DictionaryColumn coded, boolean aligned) {
    if (field.type() == Type.Primitive.VOID) {
      return;
    }
    List<FieldStatistics> zones = aligned ? ZoneStatistics.of(field.type(), vector) : List.of();
    if (vector.hasNulls()) {
      Encodings.write(vector.nullFlags(), Type.Primitive.BOOLEAN, section);
      endSection(field, Section.Kind.NULLS, vector.size());
    }
    Encodings.Distinct distinct = null;
    List<Field> children = field.type().children();
    switch (vector) {
      case StructVector struct -> {
        for (int i = 0; i < children.size(); i++) {
          writeField(children.get(i), struct.child(i), null, aligned);
        }
      }
      case ArrayVector arrays -> {
        long[] offsets = IntStream.rangeClosed(0, arrays.size()).mapToLong(arrays::start).toArray();
        Encodings.write(new LongVector(offsets, offsets.length), Type.Primitive.BIGINT, section);
        endSection(field, Section.Kind.OFFSETS, offsets.length);
        writeField(children.getFirst(), arrays.elements(), null, false);
      }
      case LongVector _, BytesVector _ -> distinct = writeValues(field, vector, coded);
    }
    if (aligned) {
      section.writeList(zones, FieldStatistics::write);
      endSection(field, Section.Kind.ZONES, zones.size());
      FieldStatistics whole =
          zones.stream()
              .reduce(FieldStatistics::plus)
              .orElseThrow()
              .withDistinct(distinct == null ? 0 : distinct.count());
      summaries.add(
          new SegmentStatistics.Summary(
              field.id(),
              field.isLeaf() ? field.type() : null,
              vector.bytes(),
              whole,
              distinct == null || rows < LEAST_SKETCHED_ROWS ? null : distinct.sketch()));
    }
  }

  private Encodings.Distinct writeValues(
      Field field, Vector vector, @Nullable DictionaryColumn coded) {
    Encodings.Distinct distinct =
        coded == null
            ? Encodings.write(vector, field.type(), section)
            : Encodings.write(coded, field.type(), section);
    endSection(field, Section.Kind.VALUES, vector.size());
    return distinct;
  }

  private void endSection(Field field, Section.Kind kind, int count) {
    sections.add(
        new Section(field.id(), kind.code, count, position, section.size(), section.checksum()));
    flush();
  }

  private void flush() {
    section.align(SegmentFooter.ALIGNMENT);
    file.write(section.array(), 0, section.size());
    position += section.size();
    section.clear();
  }

  /** Makes the segment durable. */
  public SegmentInfo finish() {
    List<Integer> sortKey = definition.keys().sort();
    ByteWriter footer = new SegmentFooter(rows, columns, sortKey, sections).write();
    file.write(footer.array(), 0, footer.size());
    file.finish();
    List<Integer> indexed = sections.stream().filter(Section::isIndex).map(Section::field).toList();
    return new SegmentInfo(
        id,
        rows,
        position + footer.size(),
        decodedBytes.getSum(),
        decodedBytes.getMax(),
        indexed,
        new KeyRange(sortKey, keyAt(0), keyAt(1)),
        SegmentStatistics.of(summaries, FileKind.SEGMENT.name(id)),
        partition(),
        footer.size());
  }

  private Value.Items partition() {
    List<@Nullable Value> values = new ArrayList<>();
    for (Partitioner partitioner : definition.keys().partitions()) {
      Type type = definition.schema().field(partitioner.field()).type();
      values.add(partitioner.apply(type, requireNonNull(keyEnds.get(partitioner.field())).get(0)));
    }
    return new Value.Items(values);
  }

  private Value.Items keyAt(int end) {
    List<@Nullable Value> key = new ArrayList<>();
    definition.keys().sort().forEach(field -> key.add(requireNonNull(keyEnds.get(field)).get(end)));
    return new Value.Items(key);
  }

  @Override
  public void close() {
    file.close();
  }
}
