package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.testing.TestTable;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small tables for the fuzzer to start from, each in a directory of its own. */
final class Specimens {
  private static final List<String> WORDS = List.of("north ", "harbour ", "lantern ", "quietly ");

  private Specimens() {}

  /** A table of one column for each encoding, and one that is nested. */
  static void ofSegments(Path directory) {
    Random random = new Random(1);
    Type longs = Type.Primitive.BIGINT;
    Type strings = Type.Primitive.STRING;
    column(directory, "constant", strings, 20, _ -> "same");
    column(directory, "plain", longs, 12, _ -> random.nextLong());
    column(directory, "plain", strings, 12, row -> row + "x".repeat(row));
    column(directory, "frame of reference", longs, 600, _ -> 10L * random.nextInt(30));
    column(directory, "dictionary", longs, 60, _ -> 3L << (10 * random.nextInt(5)) | 1);
    column(
        directory,
        "dictionary",
        strings,
        40,
        row -> row % 9 == 0 ? null : WORDS.get(row % 3),
        "index=c");
    column(directory, "delta", longs, 400, row -> row * 1000L + random.nextInt(3), "sortKey=c");
    column(directory, "run length", longs, 5000, row -> row / 700 * 7919L % 1009);
    column(directory, "run length", strings, 5000, row -> WORDS.get(row / 900 % 4));
    column(
        directory,
        "scaled",
        Type.Primitive.DOUBLE,
        200,
        row -> Scalars.fromDouble(row % 50 == 7 ? Math.PI * row : random.nextInt(900) / 100.0));
    column(
        directory,
        "narrow decimal",
        new Type.Decimal(30, 2),
        60,
        _ -> new Value.OfBytes(Scalars.fromWideDecimal(BigInteger.valueOf(random.nextInt(9999)))));
    column(
        directory,
        "symbol table",
        strings,
        120,
        _ -> random.ints(7, 0, 4).mapToObj(WORDS::get).collect(Collectors.joining()));
    column(directory, null, nested(), 12, Specimens::nestedValue);
  }

  /** One table with every kind of file, and one with keys, partitions, a default and nesting. */
  static void ofLogs(Path directory) {
    DamageTest.fill(WatchedStorage.table(directory.resolve("files")));
    TestTable t = WatchedStorage.table(directory.resolve("definitions"));
    TableDefinition plain =
        TableDefinition.create(
            List.of(TestTable.KEY, Field.of("c", nested())),
            Map.of("autoMerge", "false", "deltaRows", "2", "primaryKey", "k", "sortKey", "k"));
    Partitioner buckets =
        new Partitioner(Partitioner.Kind.BUCKET, plain.keys().primary().getFirst(), 1);
    t.table.create(plain.withPartitions(List.of(buckets)), "CREATE").commit();
    t.append(IntStream.range(0, 4).mapToObj(k -> row(k, nestedValue(k))).toList());
    t.append(List.of(row(1, nestedValue(5)), row(9, nestedValue(6))));
    Field added = TestTable.TEXT.withInitial(TestTable.value("../../outside"));
    t.alter(
        table ->
            table.withSchema(
                Stream.concat(table.schema().columns().stream(), Stream.of(added)).toList()));
    t.table.restore(2);
  }

  private static Type nested() {
    Field entry = Field.of("entry", new Type.Struct(List.of(TestTable.TEXT, TestTable.NUMBER)));
    return new Type.Struct(
        List.of(
            Field.of("list", new Type.Repeated(TestTable.NUMBER, false)),
            Field.of("map", new Type.Repeated(entry, true))));
  }

  private static Object nestedValue(int row) {
    return row % 5 == 3
        ? null
        : row(
            Collections.nCopies(row % 3, (long) row),
            List.of(row("key" + row, row % 2 == 0 ? null : row)));
  }

  private static void column(
      Path directory,
      String encoding,
      Type type,
      int rows,
      IntFunction<Object> value,
      String... properties) {
    TestTable t =
        WatchedStorage.table(directory.resolve(encoding + " " + rows + " " + type.layout()));
    t.create(
        List.of(Field.of("c", type)),
        Stream.concat(Stream.of("deltaRows=0"), Stream.of(properties)).toArray(String[]::new));
    Snapshot written =
        t.append(IntStream.range(0, rows).mapToObj(row -> row(value.apply(row))).toList());
    try (Segment segment =
        Segment.open(
            t.table.storage(), written.segments().iterator().next().id(), Kernels.of(true))) {
      assertThat(segment.encoding(t.column("c"))).isEqualTo(encoding);
    }
  }
}
