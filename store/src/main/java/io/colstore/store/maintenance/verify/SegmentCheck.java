package io.colstore.store.maintenance.verify;

import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.format.segment.KeyRange;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.format.segment.SegmentStatistics;
import io.colstore.store.format.segment.StoredSchemaChecks;
import io.colstore.store.format.segment.ZoneStatistics;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a segment, a column at a time, and works out again all that was derived from its rows:
 * statistics, indexes, their order and their partition.
 */
final class SegmentCheck {
  private final Segment segment;
  private final SegmentInfo info;
  private final String file;

  private SegmentCheck(Segment segment, SegmentInfo info, String file) {
    this.segment = segment;
    this.info = info;
    this.file = file;
  }

  static void run(
      Storage storage, SegmentInfo info, List<TableDefinition> definitions, FaultCollector faults) {
    String name = FileKind.SEGMENT.name(info.id());
    faults.check(
        name,
        () -> {
          try (Segment segment = Segment.openChecked(storage, info.id(), Kernels.of(true))) {
            SegmentCheck check = new SegmentCheck(segment, info, storage.describe(name));
            check.size();
            for (Field column : segment.schema().columns()) {
              faults.check(name, () -> check.field(column, check.read(column), true));
            }
            check.order();
            definitions.forEach(check::suits);
          }
        });
  }

  private void require(boolean sound, String fault) {
    if (!sound) {
      throw new DamagedFileException(file, fault);
    }
  }

  private void require(boolean sound, String what, Field field, String fault) {
    if (!sound) {
      throw new DamagedFileException(file, what + " of `" + field.name() + "` " + fault);
    }
  }

  private void size() {
    require(
        segment.rows() == info.rows() && segment.size() == info.bytes(),
        "it does not have the size that the log says");
    segment.schema().columns().forEach(column -> elements(column, info.rows()));
    for (int field : info.indexed()) {
      require(
          segment.schema().contains(field) && segment.index(field) != null, "it lacks an index");
    }
  }

  /** A few bytes can stand for many elements, so they are counted before any is decoded. */
  private void elements(Field field, long count) {
    require(!field.isLeaf() || count <= info.largestColumnBytes(), "it has too many values");
    long below =
        field.type() instanceof Type.Repeated
            ? segment.offsets(field.id()).get((int) count)
            : count;
    field.type().children().forEach(child -> elements(child, below));
  }

  private Vector read(Field column) {
    return ColumnReader.readAll(segment, column, RowSelection.range(0, segment.rows()));
  }

  /** A field is {@code aligned} if it lies in no array. */
  private void field(Field field, Vector vector, boolean aligned) {
    if (field.type() == Type.Primitive.VOID) {
      return;
    }
    if (aligned) {
      statistics(field, vector);
    }
    List<Field> children = field.type().children();
    switch (vector) {
      case StructVector struct -> {
        for (int i = 0; i < children.size(); i++) {
          field(children.get(i), struct.child(i), aligned);
        }
      }
      case ArrayVector arrays -> field(children.getFirst(), arrays.elements(), false);
      case LongVector _, BytesVector _ -> {
        if (segment.values(field.id()) instanceof DictionaryValues coded) {
          dictionary(field, vector, coded);
        }
      }
    }
  }

  private void statistics(Field field, Vector vector) {
    List<FieldStatistics> zones = ZoneStatistics.of(field.type(), vector);
    require(zones.equals(segment.zones(field.id())), "the zone statistics", field, "are wrong");
    SegmentStatistics.Summary summary = info.summaries().find(field.id());
    require(
        summary != null
            && Objects.equals(summary.type(), field.isLeaf() ? field.type() : null)
            && summary
                .statistics()
                .withDistinct(0)
                .equals(zones.stream().reduce(FieldStatistics::plus).orElseThrow()),
        "the values",
        field,
        "differ from the statistics in the log");
  }

  private void dictionary(Field field, Vector vector, DictionaryValues coded) {
    Vector entries = Vector.of(field.type());
    coded.dictionary().read(RowSelection.range(0, coded.dictionarySize()), entries);
    for (int code = 1; code < entries.size(); code++) {
      require(
          entries instanceof BytesVector strings
              ? strings.compare(code - 1, strings, code) < 0
              : ((LongVector) entries).getLong(code - 1) < ((LongVector) entries).getLong(code),
          "the dictionary",
          field,
          "is out of order");
    }
    GroupKeyIndex index = segment.index(field.id());
    if (index != null) {
      require(isComplete(index, vector, coded.codes()), "the index", field, "is wrong");
    }
  }

  /** Whether each row that is not NULL is listed once, under its code. */
  private static boolean isComplete(GroupKeyIndex index, Vector vector, PackedArray codes) {
    int[] counts = index.counts();
    int[] postings = index.postings();
    BitSet seen = new BitSet();
    for (int code = 0, at = 0; code < counts.length; code++) {
      for (int end = at + counts[code]; at < end; at++) {
        if (codes.get(postings[at]) != code || vector.isNull(postings[at])) {
          return false;
        }
        seen.set(postings[at]);
      }
    }
    return seen.cardinality() == postings.length
        && postings.length == vector.size() - vector.nullCount();
  }

  private void order() {
    List<@Nullable Value> first = new ArrayList<>();
    List<@Nullable Value> last = new ArrayList<>();
    List<Field> key = segment.sortKey().stream().map(segment.schema()::field).toList();
    for (Field column : key) {
      Vector ends = ColumnReader.readAll(segment, column, RowSelection.at(0, segment.rows() - 1));
      first.add(ends.get(0));
      last.add(ends.get(1));
    }
    require(
        RowSorter.sort(segment.rows(), key, this::read).positions() == null,
        "its rows are not in the order of its sort key");
    require(
        info.keys()
            .equals(new KeyRange(segment.sortKey(), new Value.Items(first), new Value.Items(last))),
        "its first and last keys are not those in the log");
  }

  private void suits(TableDefinition definition) {
    Schema schema = definition.schema();
    require(
        StoredSchemaChecks.reads(
            new Type.Struct(segment.schema().columns()), new Type.Struct(schema.columns())),
        "its columns do not have the table's types");
    for (Field field : schema.fields().toList()) {
      require(
          segment.storedType(field.id()) != null || info.summaries().find(field.id()) == null,
          "the values",
          field,
          "are missing");
    }
    List<Partitioner> partitioners = definition.keys().partitions();
    require(partitioners.size() == info.partition().items().size(), "it has no partition");
    for (int i = 0; i < partitioners.size(); i++) {
      Field column = schema.field(partitioners.get(i).field());
      Vector values = read(column);
      for (int row = 0; row < values.size(); row++) {
        require(
            Objects.equals(
                partitioners.get(i).apply(column.type(), values.get(row)),
                info.partition().items().get(i)),
            "it has a row of another partition");
      }
    }
  }
}
