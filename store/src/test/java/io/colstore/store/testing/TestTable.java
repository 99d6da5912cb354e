package io.colstore.store.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.WriteResult;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;

/** A table whose rows are lists of longs, strings and nulls. */
public final class TestTable {
  public static final Field KEY = Field.of("k", Type.Primitive.BIGINT);
  public static final Field NUMBER = Field.of("n", Type.Primitive.INT);
  public static final Field TEXT = Field.of("s", Type.Primitive.STRING);

  public final Table table;

  public TestTable(Path directory) {
    this(new LocalStorage(directory));
  }

  public TestTable(Storage storage) {
    table = Table.at(storage);
  }

  /**
   * Creates it with the columns k, n and s, the given {@code name=value} properties, and no
   * maintenance.
   */
  public TestTable create(String... properties) {
    return create(List.of(KEY, NUMBER, TEXT), properties);
  }

  public TestTable create(List<Field> columns, String... properties) {
    Map<String, String> values = new HashMap<>(Map.of("autoMerge", "false"));
    for (String property : properties) {
      values.put(
          property.substring(0, property.indexOf('=')),
          property.substring(property.indexOf('=') + 1));
    }
    table.create(TableDefinition.create(columns, values), "CREATE").commit();
    return this;
  }

  public static List<Object> row(Object... values) {
    return Arrays.stream(values)
        .map(value -> value instanceof Integer small ? (Object) (long) small : value)
        .toList();
  }

  /** Rows with the keys from {@code from} up to {@code to}. */
  public static List<List<Object>> range(long from, long to) {
    return LongStream.range(from, to).mapToObj(k -> row(k, k % 7, "v" + k % 100)).toList();
  }

  public Transaction begin() {
    return table.begin(table.latest(), "TEST");
  }

  public WriteResult write(TableDefinition definition, List<List<Object>> rows) {
    try (TableWriter writer = new TableWriter(table.storage(), definition, 1)) {
      writer.write(batch(definition, rows));
      return writer.finish();
    }
  }

  public static StructVector batch(TableDefinition definition, List<List<Object>> rows) {
    StructVector batch = new StructVector(definition.schema().columns());
    rows.forEach(row -> batch.append(value(row)));
    return batch;
  }

  /** A transaction that is ready to append rows. */
  public Transaction appending(List<List<Object>> rows) {
    Transaction transaction = begin();
    return transaction.add(write(transaction.definition(), rows));
  }

  public Snapshot append(List<List<Object>> rows) {
    return appending(rows).commit();
  }

  public Snapshot alter(UnaryOperator<TableDefinition> change) {
    return begin().define(change.apply(table.latest().definition())).commit();
  }

  public Field column(String name) {
    return table.latest().definition().schema().column(name, "a test");
  }

  /** The column lies from {@code from} up to {@code to}. */
  public Predicate between(String column, long from, long to) {
    return new Predicate.Test(
        column(column).id(), Ranges.between(new Value.OfLong(from), new Value.OfLong(to)));
  }

  public List<List<Object>> rows() {
    return rows(table.latest(), Predicate.TRUE);
  }

  public List<List<Object>> rows(Snapshot snapshot, Predicate predicate) {
    return rows(
        ScanPlan.of(snapshot, predicate).tasks(3, snapshot.definition().schema().columns()),
        snapshot);
  }

  @SuppressWarnings("unchecked")
  public List<List<Object>> rows(List<ScanTask> tasks, Snapshot snapshot) {
    List<Field> columns = snapshot.definition().schema().columns();
    List<List<Object>> rows = new ArrayList<>();
    for (ScanTask task : tasks) {
      try (TableScanner scanner =
          new TableScanner(table.storage(), task, columns, Kernels.of(true))) {
        for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
          for (int row = 0; row < batch.size(); row++) {
            rows.add((List<Object>) object(batch.get(row)));
          }
        }
      }
    }
    return rows;
  }

  /** Rows as sorted lines, to compare many of them quickly and in any order. */
  public static List<String> sorted(Collection<List<Object>> rows) {
    return rows.stream().map(Object::toString).sorted().toList();
  }

  public static Value value(Object object) {
    return switch (object) {
      case null -> null;
      case Long number -> new Value.OfLong(number);
      case String text -> new Value.OfBytes(text.getBytes(UTF_8));
      case List<?> items -> new Value.Items(items.stream().map(TestTable::value).toList());
      default -> (Value) object;
    };
  }

  private static Object object(Value value) {
    return switch (value) {
      case null -> null;
      case Value.OfLong(long number) -> number;
      case Value.OfBytes(byte[] bytes) -> new String(bytes, UTF_8);
      case Value.Items(List<Value> items) -> items.stream().map(TestTable::object).toList();
    };
  }

  public List<String> files(String directory) {
    return table.storage().list(directory).stream()
        .filter(file -> !file.directory())
        .map(Storage.Entry::name)
        .sorted()
        .toList();
  }
}
