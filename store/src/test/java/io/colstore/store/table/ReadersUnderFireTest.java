package io.colstore.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Kernels;
import io.colstore.memory.MappedFiles;
import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.delta.Delta;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Whatever happens to a table's files and memory, a reader gets its rows or a clear error. */
class ReadersUnderFireTest extends TableTest {
  private static final int ROUNDS = Effort.of(10, 200);
  private static final List<List<Object>> ROWS = TestTable.range(0, 1010);

  @AfterEach
  void restoreLimits() {
    MappedFiles.global().setLimits(MappedFiles.Limits.DEFAULT);
  }

  /** One commit, so that every version has all of the rows: ten segments and a delta. */
  private void fill(Transaction transaction) {
    TableDefinition definition = transaction.definition();
    transaction
        .add(t.write(definition, ROWS.subList(0, 1000)))
        .add(t.write(definition, ROWS.subList(1000, 1010)))
        .commit();
    t.append(List.of(TestTable.row(-1, 0, "in the delta")));
  }

  private void create() {
    fill(
        t.table.create(
            TableDefinition.create(
                List.of(TestTable.KEY, TestTable.NUMBER, TestTable.TEXT),
                Map.of("segmentRows", "100", "autoMerge", "false")),
            "CREATE"));
  }

  @Test
  void anOpenSourceOutlivesItsTable() {
    create();
    Snapshot snapshot = t.table.latest();
    List<Field> columns = snapshot.definition().schema().columns();
    try (CloseableRowSource segment =
            SliceSource.of(snapshot.segments().iterator().next())
                .open(t.table.storage(), Kernels.of(true));
        CloseableRowSource delta =
            SliceSource.deltaOf(snapshot).open(t.table.storage(), Kernels.of(true))) {
      t.table.drop();
      Delta.freeIdle();
      assertThat(directory).doesNotExist();
      assertThat(RandomRows.values(segment, columns))
          .isEqualTo(ROWS.subList(0, 100).stream().map(TestTable::value).toList());
      assertThat(RandomRows.values(delta, columns))
          .containsExactly(TestTable.value(TestTable.row(-1, 0, "in the delta")));
    }
  }

  @Test
  void dropsVacuumsAndEvictionsNeverGiveAWrongAnswer() throws Exception {
    MappedFiles.global().setLimits(new MappedFiles.Limits(2, 256));
    AtomicBoolean done = new AtomicBoolean();
    AtomicInteger answers = new AtomicInteger();
    try (ExecutorService threads = Executors.newFixedThreadPool(2)) {
      List<Future<?>> readers =
          List.of(
              threads.submit(() -> read(done, answers)), threads.submit(() -> read(done, answers)));
      try {
        for (int round = 0; round < ROUNDS; round++) {
          create();
          for (int before = answers.get();
              answers.get() == before && readers.stream().noneMatch(Future::isDone); ) {
            LockSupport.parkNanos(1_000_000);
          }
          Delta.freeIdle();
          fill(t.begin().truncate());
          t.table.vacuum(Duration.ZERO, false);
          t.table.drop();
        }
      } finally {
        done.set(true);
      }
      for (Future<?> reader : readers) {
        reader.get();
      }
    }
    assertThat(answers).hasValueGreaterThanOrEqualTo(ROUNDS);
  }

  private void read(AtomicBoolean done, AtomicInteger answers) {
    List<String> expected = TestTable.sorted(ROWS);
    while (!done.get()) {
      try {
        List<List<Object>> rows = t.rows(t.table.latest(), Predicate.TRUE);
        rows.remove(TestTable.row(-1, 0, "in the delta"));
        assertThat(TestTable.sorted(rows)).isEqualTo(expected);
        answers.incrementAndGet();
      } catch (ColstoreException gone) {
        assertThat(gone).hasMessageContaining(directory.toString());
        LockSupport.parkNanos(1_000_000);
      }
    }
  }
}
