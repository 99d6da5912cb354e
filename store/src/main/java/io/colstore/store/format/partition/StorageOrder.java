package io.colstore.store.format.partition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.NormalizedKeys;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.index.BinarySearch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The order that rows are stored in, by partition and then by sort key, and where segments end. */
public final class StorageOrder {
  /** So many rows of an order, from a place in it. */
  public record Stretch(int from, int count) {}

  private final TableDefinition definition;
  private final int rows;
  private final Function<Field, Vector> columns;
  private final List<Vector> partitions;

  /** {@code columns} decodes a whole column, and is asked for one at a time. */
  public StorageOrder(TableDefinition definition, int rows, Function<Field, Vector> columns) {
    this.definition = definition;
    this.rows = rows;
    this.columns = columns;
    partitions = definition.keys().partitions().stream().map(this::apply).toList();
  }

  public static StorageOrder of(TableDefinition definition, RowSource source) {
    return new StorageOrder(
        definition,
        source.rows(),
        field -> ColumnReader.readAll(source, field, RowSelection.range(0, source.rows())));
  }

  /** For each row of a batch that has the table's columns, bytes that ascend in this order. */
  public static BytesVector keys(TableDefinition definition, StructVector batch) {
    List<Field> all = definition.schema().columns();
    StorageOrder order =
        new StorageOrder(definition, batch.size(), field -> batch.child(all.indexOf(field)));
    List<Vector> key = new ArrayList<>(order.partitions);
    definition.sortKey().forEach(field -> key.add(order.columns.apply(field)));
    // As numbers, -0.0 stays before 0.0.
    return NormalizedKeys.of(
        Collections.nCopies(key.size(), Field.of("key", Type.Primitive.BIGINT)),
        StructVector.over(key, batch.size()),
        0);
  }

  private Vector apply(Partitioner partitioner) {
    Field field = definition.schema().field(partitioner.field());
    Vector column = columns.apply(field);
    if (column instanceof BytesVector && partitioner.kind() == Partitioner.Kind.IDENTITY) {
      return column;
    }
    LongVector result = new LongVector();
    for (int row = 0; row < rows; row++) {
      if (column.isNull(row)) {
        result.appendNull();
      } else if (column instanceof BytesVector text) {
        result.append(partitioner.bucket(text.data(), text.start(row), text.length(row)));
      } else {
        result.append(partitioner.apply(field.type(), ((LongVector) column).getLong(row)));
      }
    }
    return result;
  }

  public RowSelection order() {
    List<Supplier<Vector>> key = new ArrayList<>();
    partitions.forEach(values -> key.add(() -> values));
    definition.sortKey().forEach(field -> key.add(() -> columns.apply(field)));
    return RowSorter.sort(rows, key, Supplier::get);
  }

  /**
   * Cuts the {@link #order}, or what a caller has kept of it, into segments of one partition each.
   */
  public List<Stretch> segments(RowSelection order, int maxRows) {
    List<Stretch> segments = new ArrayList<>();
    for (int from = 0; from < order.count(); from += segments.getLast().count) {
      Value.Items partition = partitionOf(order.get(from));
      int limit = from + Math.min(maxRows, order.count() - from);
      int end =
          BinarySearch.first(from, limit, at -> !partitionOf(order.get(at)).equals(partition));
      segments.add(new Stretch(from, end - from));
    }
    return segments;
  }

  /** The rows of each partition. */
  public Map<Value.Items, RoaringBitmap> byPartition() {
    Map<Value.Items, RoaringBitmap> groups = new HashMap<>();
    for (int row = 0; row < rows; row++) {
      groups.computeIfAbsent(partitionOf(row), _ -> new RoaringBitmap()).add(row);
    }
    return groups;
  }

  private Value.Items partitionOf(int row) {
    List<@Nullable Value> values = new ArrayList<>();
    partitions.forEach(column -> values.add(column.get(row)));
    return new Value.Items(values);
  }
}
