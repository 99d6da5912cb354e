package io.colstore.store.write.key;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.NormalizedKeys;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.definition.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The primary keys and the sequence values of a batch, as bytes that compare as SQL does. Without a
 * sequence column every sequence is empty, and so equal.
 */
public record KeyedRows(BytesVector keys, BytesVector sequences) {
  /** The columns that a batch must start with. */
  public static List<Field> columns(TableDefinition definition) {
    return Stream.concat(definition.primaryKey().stream(), definition.sequence().stream()).toList();
  }

  /** Whether keys and sequence values have the same types under two definitions. */
  public static boolean compareAlike(TableDefinition one, TableDefinition other) {
    return columns(one).stream()
        .map(Field::type)
        .toList()
        .equals(columns(other).stream().map(Field::type).toList());
  }

  public static KeyedRows of(TableDefinition definition, StructVector batch) {
    List<Field> key = definition.primaryKey();
    return new KeyedRows(
        NormalizedKeys.of(key, batch, 0),
        NormalizedKeys.of(definition.sequence(), batch, key.size()));
  }

  /** Of a batch that has the table's columns. */
  public static KeyedRows in(TableDefinition definition, StructVector rows) {
    List<Field> all = definition.schema().columns();
    List<Vector> own =
        columns(definition).stream().map(column -> rows.child(all.indexOf(column))).toList();
    return of(definition, StructVector.over(own, rows.size()));
  }

  /** Reads the keys of some rows of a source. */
  public static KeyedRows read(TableDefinition definition, RowSource source, RowSelection rows) {
    StructVector batch = new StructVector(columns(definition));
    ColumnReader.of(source, columns(definition)).read(rows, batch);
    return of(definition, batch);
  }

  /** The key of a row of a batch, for messages. */
  public static String describe(TableDefinition definition, StructVector batch, int row) {
    List<String> parts = new ArrayList<>();
    for (Field column : definition.primaryKey()) {
      Value value = batch.child(parts.size()).get(row);
      parts.add(
          column.name()
              + " = "
              + (value instanceof Value.Scalar scalar
                  ? Scalars.format(column.type(), scalar)
                  : "NULL"));
    }
    return String.join(", ", parts);
  }

  /** Which of so many partitions has a row's key. A hash table uses the hash's other half. */
  public int partition(int row, int partitions) {
    return (int) ((hash(row) >>> Integer.SIZE) % partitions);
  }

  /** A well-mixed hash of a row's key. */
  public long hash(int row) {
    long hash = 0;
    byte[] data = keys.data();
    for (int at = keys.start(row), end = at + keys.length(row); at < end; at++) {
      hash = (hash + data[at] + 1) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }
}
