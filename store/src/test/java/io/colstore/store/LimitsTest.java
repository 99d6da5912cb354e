package io.colstore.store;

import static io.colstore.store.data.type.Schema.MAX_DEPTH;
import static io.colstore.store.data.type.Schema.MAX_FIELDS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.vector.RowSizeLimits;
import io.colstore.store.format.definition.KeyColumns;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Table;
import io.colstore.store.testing.Effort;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.LargeVarCharVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.complex.StructVector;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Both sides of each stated limit. The quick form takes sizes that users bring; {@code
 * -Dcolstore.long=true} goes right up to each limit.
 */
class LimitsTest extends ApiTest {
  private static final int MB = 1 << 20;
  private static final Field KEY = field("k", INT);
  private static final Field TEXT = field("s", ArrowType.LargeUtf8.INSTANCE);

  private static Table internal(ColstoreTable table) {
    return Table.at(new LocalStorage(Path.of(table.toString())));
  }

  /** Writes to the delta and checks, merges and checks, and then does both again on top of that. */
  private static void inDeltaAndMain(
      ColstoreTable table, VectorSchemaRoot batch, IntConsumer checkCopies) {
    for (int copies = 1; copies <= 2; copies++) {
      table.append(batch);
      assertThat(internal(table).latest().delta().rows()).isEqualTo(batch.getRowCount());
      checkCopies.accept(copies);
      internal(table).merge(MergeGoal.FULL);
      internal(table).forget();
      assertThat(internal(table).latest().delta().rows()).isZero();
      checkCopies.accept(copies);
    }
  }

  private static List<Field> columns(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> field("c" + i, i % 2 == 0 ? INT : STRING))
        .toList();
  }

  private static String names(int count) {
    return columns(count).stream().map(Field::getName).collect(Collectors.joining(","));
  }

  @Test
  void manyColumns() {
    int count = Effort.LONG ? MAX_FIELDS : 5000;
    List<Field> columns = columns(count);
    Object[] values =
        IntStream.range(0, 2 * count).mapToObj(i -> i % 2 == 0 ? (Object) i : "v" + i).toArray();
    String second =
        Arrays.stream(values).skip(count).map(Object::toString).collect(Collectors.joining(" "));
    Where onEach =
        Where.and(
            IntStream.range(0, count)
                .mapToObj(i -> Where.equal("C" + i, values[count + i]))
                .toArray(Where[]::new));
    ColstoreTable table =
        create(Map.of("index", names(KeyColumns.MAX_COLUMNS)), columns.toArray(Field[]::new));
    TableScan scan = table.scan().columns(names(count).split(",", -1)).where(onEach);
    try (VectorSchemaRoot batch = VectorSchemaRoot.create(new Schema(columns), allocator)) {
      batch.getFieldVectors().forEach(vector -> vector.setInitialCapacity(2));
      fill(batch, values);
      inDeltaAndMain(
          table,
          batch,
          copies -> assertThat(rows(scan)).isEqualTo(Collections.nCopies(copies, second)));
    }
  }

  @Test
  void tooManyColumns() {
    assertRefused(
        () -> create(Map.of(), columns(MAX_FIELDS + 1).toArray(Field[]::new)),
        "at most 100000 columns");
    for (String key : List.of("sortKey", "index", "primaryKey")) {
      assertRefused(
          () -> create(Map.of(key, names(1001)), columns(1001).toArray(Field[]::new)),
          key,
          "at most 1000 columns");
    }
    assertThat(directory).isEmptyDirectory();
  }

  private static Field nested(int depth) {
    Field field = field("f", INT);
    for (int level = 1; level < depth; level++) {
      field =
          field("f", level % 10 == 0 ? ArrowType.List.INSTANCE : ArrowType.Struct.INSTANCE, field);
    }
    return field;
  }

  @Test
  void deepNesting() {
    ColstoreTable table = create(Map.of(), nested(MAX_DEPTH));
    VectorSchemaRoot batch = batch(nested(MAX_DEPTH));
    batch.allocateNew();
    FieldVector vector = batch.getVector(0);
    for (; !(vector instanceof IntVector); vector = vector.getChildrenFromFields().getFirst()) {
      if (vector instanceof ListVector list) {
        list.startNewValue(0);
        list.endValue(0, 1);
      } else {
        ((StructVector) vector).setIndexDefined(0);
      }
    }
    ((IntVector) vector).setSafe(0, 42);
    batch.setRowCount(1);
    String row = batch.getVector(0).getObject(0).toString();
    assertThat(row).contains("42");
    inDeltaAndMain(
        table,
        batch,
        copies -> assertThat(rows(table.scan())).isEqualTo(Collections.nCopies(copies, row)));
  }

  @ParameterizedTest
  @ValueSource(ints = {MAX_DEPTH + 1, 100_000})
  void tooDeepNesting(int depth) {
    assertRefused(() -> create(Map.of(), nested(depth)), "more than 200 levels");
  }

  @Test
  void longInList() {
    int count = Effort.LONG ? Predicate.MAX_VALUES : 100_000;
    List<Field> columns = List.of(KEY, field("s", STRING));
    ColstoreTable table =
        create(
            Map.of("sortKey", "k", "index", "s", "segmentRows", "4000", "deltaRows", "30000"),
            columns.toArray(Field[]::new));
    VectorSchemaRoot batch =
        batch(
            columns,
            IntStream.range(0, 30_000).boxed().flatMap(k -> Stream.of(k, "v" + k)).toArray());
    List<Integer> thirds = IntStream.range(0, count).mapToObj(i -> 3 * i).toList();
    Where numbers = Where.in("k", thirds);
    Where strings = Where.in("s", thirds.stream().map(k -> "v" + k).toList());
    inDeltaAndMain(
        table,
        batch,
        copies -> {
          assertThat(rows(table.scan().where(numbers))).hasSize(10_000 * copies);
          assertThat(rows(table.scan().where(Where.not(strings)))).hasSize(20_000 * copies);
        });
    table.delete(strings);
    assertThat(rows(table.scan().where(numbers))).isEmpty();
    assertThat(rows(table.scan())).hasSize(40_000);
  }

  @Test
  void tooManyValues() {
    Where full = Where.in("k", Collections.nCopies(Predicate.MAX_VALUES, 1));
    assertRefused(
        () -> Where.in("k", Collections.nCopies(Predicate.MAX_VALUES + 1, 1)),
        "at most 1000000 values");
    assertRefused(() -> Where.or(full, Where.isNull("k")), "at most 1000000 values");
  }

  /** Each level decides for one key, and leaves the greater ones to the levels within. */
  private static Where alternating(int depth) {
    Where where = Where.equal("n", depth);
    for (int k = depth - 1; k >= 0; k--) {
      Where test = Where.equal(k % 3 == 0 ? "n" : "k", k);
      where = k % 2 == 0 ? Where.or(test, where) : Where.and(Where.not(test), where);
    }
    return where;
  }

  @Test
  void deepConditionsAndLongChains() {
    List<Field> columns = List.of(KEY, field("n", INT));
    ColstoreTable table = create(Map.of(), columns.toArray(Field[]::new));
    Where chain = Where.isNull("k");
    TableScan narrowed = table.scan();
    for (int k = 10; k < 20_000; k++) {
      chain = Where.not(Where.not(Where.or(chain, Where.equal("k", k))));
      narrowed = narrowed.where(Where.not(Where.equal("n", k)));
    }
    TableScan fromTen = table.scan().where(chain);
    TableScan belowTen = narrowed;
    TableScan deep = table.scan().where(alternating(Predicate.MAX_DEPTH));
    inDeltaAndMain(
        table,
        batch(columns, IntStream.range(0, 400).mapToObj(i -> i / 2).toArray()),
        copies -> {
          assertThat(rows(deep)).hasSize(51 * copies).allMatch(row -> row.matches(".*[02468]"));
          assertThat(rows(fromTen)).hasSize(190 * copies);
          assertThat(rows(belowTen)).hasSize(10 * copies);
        });
    assertRefused(() -> alternating(Predicate.MAX_DEPTH + 1), "at most 100 levels");
  }

  /** Text that hardly compresses, and starts with its key. */
  private static byte[] text(int key, int length) {
    byte[] text = new byte[length];
    new SplittableRandom(key).nextBytes(text);
    for (int i = 0; i < length; i++) {
      text[i] = (byte) ('0' + (text[i] & 63));
    }
    byte[] head = (key + ":").getBytes(UTF_8);
    System.arraycopy(head, 0, text, 0, head.length);
    return text;
  }

  /** One batch, whose keys are in no order. */
  private void appendTexts(ColstoreTable table, int from, int count, int length) {
    try (VectorSchemaRoot batch =
        VectorSchemaRoot.create(new Schema(List.of(KEY, TEXT)), allocator)) {
      ((LargeVarCharVector) batch.getVector(1)).allocateNew((long) count * length, count);
      for (int row = 0; row < count; row++) {
        int key = from + (int) (row * 7919L % count);
        ((IntVector) batch.getVector(0)).setSafe(row, key);
        ((LargeVarCharVector) batch.getVector(1)).setSafe(row, text(key, length));
      }
      batch.setRowCount(count);
      table.append(batch);
    }
  }

  private void assertTexts(TableScan scan, int count, IntUnaryOperator lengthOfKey)
      throws IOException {
    BitSet seen = new BitSet();
    int rows = 0;
    try (ArrowReader reader = scan.read(allocator)) {
      VectorSchemaRoot batch = reader.getVectorSchemaRoot();
      while (reader.loadNextBatch()) {
        for (int row = 0; row < batch.getRowCount(); row++, rows++) {
          int key = ((IntVector) batch.getVector(0)).get(row);
          byte[] read = ((VarCharVector) batch.getVector(1)).get(row);
          assertThat(Arrays.mismatch(read, text(key, lengthOfKey.applyAsInt(key)))).isEqualTo(-1);
          seen.set(key);
        }
      }
    }
    assertThat(List.of(rows, seen.cardinality())).containsOnly(count);
  }

  @Test
  void largeValues() throws IOException {
    int[] lengths = {
      Effort.LONG ? RowSizeLimits.MAX_VALUE_BYTES : 100 * MB, (Effort.LONG ? 60 : 8) * MB, 10
    };
    ColstoreTable table = create(Map.of("sortKey", "k", "index", "s"), KEY, TEXT);
    for (int key : new int[] {2, 0, 1}) {
      appendTexts(table, key, 1, lengths[key]);
    }
    assertThat(internal(table).latest().delta().rows()).isEqualTo(2);
    assertTexts(table.scan(), 3, key -> lengths[key]);
    table.append(batch(List.of(KEY), -1));
    table.delete(Where.isNull("s"));
    internal(table).merge(MergeGoal.FULL);
    assertTexts(table.scan(), 3, key -> lengths[key]);
    assertThat(rows(table.scan().columns("k").where(Where.startsWith("s", "0:"))))
        .containsExactly("0");
  }

  /** A row of blank values that share one buffer, so that a large one costs little. */
  private void appendBlanks(ColstoreTable table, int... lengths) {
    try (ArrowBuf blanks = allocator.buffer(Arrays.stream(lengths).max().orElseThrow());
        VectorSchemaRoot batch = VectorSchemaRoot.create(table.schema(), allocator)) {
      blanks.setZero(0, blanks.capacity());
      for (int i = 0; i < lengths.length; i++) {
        try (ArrowBuf valid = allocator.buffer(8);
            ArrowBuf offsets = allocator.buffer(8)) {
          valid.writeLong(1);
          offsets.writeLong((long) lengths[i] << Integer.SIZE);
          batch
              .getVector(i)
              .loadFieldBuffers(new ArrowFieldNode(1, 0), List.of(valid, offsets, blanks));
        }
      }
      batch.setRowCount(1);
      table.append(batch);
    }
  }

  private ColstoreTable fiveStrings() {
    return create(
        Map.of(),
        Stream.of("a", "b", "c", "d", "e").map(name -> field(name, STRING)).toArray(Field[]::new));
  }

  @Test
  void tooLargeValuesAndRows() {
    int most = RowSizeLimits.MAX_VALUE_BYTES;
    ColstoreTable table = fiveStrings();
    assertRefused(
        () -> appendBlanks(table, 0, most + 1, 0, 0, 0), "`b`", "268435457 bytes", "256 MB");
    assertRefused(() -> appendBlanks(table, most, most, most, most, 1), "A row", "1024 MB");
    assertThat(table.version()).isZero();
  }

  @Test
  @EnabledIfSystemProperty(named = "colstore.long", matches = "true")
  void theLargestRow() throws IOException {
    int most = RowSizeLimits.MAX_VALUE_BYTES;
    ColstoreTable table = fiveStrings();
    appendBlanks(table, most, most, most, most, 0);
    try (ArrowReader reader = table.scan().read(allocator)) {
      assertThat(reader.loadNextBatch()).isTrue();
      assertThat(reader.getVectorSchemaRoot().getFieldVectors())
          .map(vector -> ((VarCharVector) vector).getValueLength(0))
          .containsExactly(most, most, most, most, 0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 100 * MB})
  @EnabledIfSystemProperty(named = "colstore.long", matches = "true")
  void overTwoGigabytesOfStringsInOneBatch(int length) throws IOException {
    int count = (int) (2200L * MB / length);
    ColstoreTable table = create(Map.of("sortKey", "k"), KEY, TEXT);
    appendTexts(table, 0, count, length);
    assertTexts(table.scan(), count, _ -> length);
    internal(table).merge(MergeGoal.FULL);
    assertTexts(table.scan(), count, _ -> length);
  }

  @Test
  @EnabledIfSystemProperty(named = "colstore.long", matches = "true")
  void aFullDeltaSendsWritesToSegments() throws IOException {
    ColstoreTable table = create(Map.of(), KEY, TEXT);
    for (int key = 0; key < 6; key++) {
      appendTexts(table, key, 1, 60 * MB);
    }
    assertThat(internal(table).latest().delta().rows()).isEqualTo(4);
    assertTexts(table.scan(), 6, _ -> 60 * MB);
    internal(table).merge(MergeGoal.FULL);
    assertTexts(table.scan(), 6, _ -> 60 * MB);
  }
}
