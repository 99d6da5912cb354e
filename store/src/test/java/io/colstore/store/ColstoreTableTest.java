package io.colstore.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.arrow.ArrowFields;
import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColstoreTableTest extends ApiTest {
  private static final Field ID = field("id", BIGINT);
  private static final Field NAME = field("name", STRING);

  private VectorSchemaRoot people(Object... values) {
    return batch(List.of(ID, NAME), values);
  }

  @Test
  void aTableIsCreatedOnceAndOpenedAgain() {
    Path path = newPath();
    Schema schema = new Schema(List.of(ID, NAME));
    assertRefused(() -> ColstoreTable.open(path), "does not exist");
    assertRefused(() -> ColstoreTable.create(path, schema, Map.of("sortKey", "nope")), "nope");
    ColstoreTable.create(path, schema, Map.of("SORTKEY", "ID", "owner", "ops"));
    assertRefused(() -> ColstoreTable.create(path, schema, Map.of()), "exists already");
    ColstoreTable table = ColstoreTable.open(path);
    assertThat(table.schema()).isEqualTo(schema);
    assertThat(table.properties()).isEqualTo(Map.of("sortKey", "id", "owner", "ops"));
    assertThat(table.version()).isZero();
    assertThat(rows(table.scan())).isEmpty();
  }

  @Test
  void aSchemaThatSparkCouldNotReadIsRefused() {
    assertRefused(() -> create(Map.of(), ID, field("ID", INT)), "twice");
    assertRefused(
        () -> create(Map.of(), field("d", new ArrowType.Decimal(40, 0, 256))),
        "`d`",
        "cannot store");
    assertRefused(
        () -> create(Map.of(), field("i", new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO))),
        "`i`");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1000"})
  void changesShowInScansAndOldVersionsStay(String deltaRows) {
    ColstoreTable table = create(Map.of("primaryKey", "id", "deltaRows", deltaRows), ID, NAME);
    long first = table.append(people(1L, "a", 2L, "b", 3L, null));
    table.upsert(people(2L, "lost", 4L, "d", 2L, "B"));
    assertThat(table.delete(Where.equal("ID", 1))).isEqualTo(table.version());
    assertThat(rows(table.scan())).containsExactlyInAnyOrder("2 B", "3 null", "4 d");
    assertThat(rows(table.scan().version(first).columns("NAME", "id").where(Where.less("id", 3))))
        .containsExactlyInAnyOrder("a 1", "b 2");
    assertThat(rows(table.scan().columns())).hasSize(3);
    assertRefused(() -> rows(table.scan().version(99)), "no version 99");
    assertRefused(() -> rows(table.scan().columns("nope")), "Unknown column `nope`");
    assertRefused(() -> table.upsert(people(null, "x")), "primaryKey");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1000"})
  void aTransactionTakesEffectInOrderAndAtOnce(String deltaRows) {
    ColstoreTable table = create(Map.of("deltaRows", deltaRows), ID, NAME);
    long before = table.append(people(1L, "old", 2L, "kept"));
    try (TableTransaction reload = table.begin()) {
      reload
          .append(people(1L, "early", 3L, "added"))
          .delete(Where.equal("id", 1))
          .append(people(1L, "new"));
      assertThat(rows(table.scan())).containsExactlyInAnyOrder("1 old", "2 kept");
      assertThat(reload.commit()).isEqualTo(before + 1);
      assertThatThrownBy(reload::commit).isInstanceOf(IllegalStateException.class);
    }
    assertThat(rows(table.scan())).containsExactlyInAnyOrder("1 new", "2 kept", "3 added");
  }

  @Test
  void aTransactionThatFailedOrWasLeftChangesNothing() {
    ColstoreTable table = create(Map.of(), ID, NAME);
    table.append(people(1L, "a"));
    try (TableTransaction left = table.begin();
        TableTransaction failed = table.begin()) {
      left.delete(Where.all()).append(people(2L, "b"));
      assertRefused(() -> failed.delete(Where.all()).upsert(people(2L, "b")), "primaryKey");
      assertThatThrownBy(failed::commit).isInstanceOf(IllegalStateException.class);
    }
    assertThat(rows(table.scan())).containsExactly("1 a");
  }

  @Test
  void threadsShareATable() throws Exception {
    ColstoreTable table = create(Map.of("primaryKey", "id"), ID, NAME);
    List<Callable<Long>> writes =
        LongStream.range(0, 200)
            .<Callable<Long>>mapToObj(id -> () -> table.upsert(people(id, "own", -1L, "shared")))
            .toList();
    try (ExecutorService threads = Executors.newFixedThreadPool(4)) {
      for (Future<Long> write : threads.invokeAll(writes)) {
        assertThat(write.get()).isPositive();
      }
    }
    assertThat(rows(table.scan())).hasSize(201).doesNotHaveDuplicates();
  }

  @Test
  void everyTypeGoesInAndComesOut() throws IOException {
    var columns = TableDefinition.create(RandomRows.everyType(), Map.of()).schema().columns();
    StructVector rows = new RandomRows(8).rows(columns, 200);
    ColstoreTable table = ColstoreTable.create(newPath(), ArrowFields.schema(columns), Map.of());
    assertThat(table.schema()).isEqualTo(ArrowFields.schema(columns));
    try (ArrowReader in =
        new ArrowStreamReader(
            new ByteArrayInputStream(ArrowRows.encode(columns, rows)), allocator)) {
      in.loadNextBatch();
      table.append(in.getVectorSchemaRoot());
    }
    try (ArrowReader out = table.scan().read(allocator)) {
      assertThat(out.loadNextBatch()).isTrue();
      assertThat(RandomRows.values(RandomRows.imported(out.getVectorSchemaRoot(), columns)))
          .isEqualTo(RandomRows.values(rows));
    }
  }
}
