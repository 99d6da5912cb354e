package io.colstore.spark.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MappedFiles;
import io.colstore.memory.MemoryBudget;
import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.read.delta.Delta;
import io.colstore.store.testing.LeakCheck;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that ends early frees what it held, which {@link LeakCheck} sees, and harms no reader. */
class InterruptedWorkTest extends SparkTest {
  private static final int ROWS = 60_000;
  private static final String JOIN = "SELECT a.id, b.s FROM t a JOIN t b ON a.n = b.id";

  /** Tasks run in this JVM, so they can be handed what to do on their way. */
  private static final AtomicReference<Runnable> MIDWAY = new AtomicReference<>();

  @Override
  protected String catalog() {
    return "colstore";
  }

  @BeforeEach
  void createTable() {
    spark.conf().set(StoreQueries.MORSEL_ROWS, 1024);
    sql(
        """
        CREATE TABLE t LOCATION '%s' TBLPROPERTIES ('segmentRows' = '10000', 'autoMerge' = 'false')
        AS SELECT id, id * 7 %% %d AS n, 'row ' || id AS s FROM range(100, %2$d, 1, 1)"""
            .formatted(path, ROWS));
    sql("INSERT INTO t SELECT id, id * 7, 'row ' || id FROM range(100)");
    UDF1<Long, Long> midway =
        id -> {
          if (id == 5000) {
            MIDWAY.get().run();
          }
          return id;
        };
    spark.udf().register("midway", midway, DataTypes.LongType);
  }

  @AfterEach
  void restoreLimits() {
    MappedFiles.global().setLimits(MappedFiles.Limits.DEFAULT);
    MemoryBudget.global().setLimit(MemoryBudget.defaultLimit());
  }

  private static Stream<String> statements() {
    return Stream.of(
        "SELECT max(midway(id)) FROM t",
        "SELECT max(midway(id)), max(s) FROM (" + JOIN + ")",
        "INSERT INTO t SELECT midway(id), n, repeat(s, 200) FROM t",
        "UPDATE t SET n = midway(id), s = repeat(s, 200)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT * FROM t", JOIN})
  void aLimitLeavesNothingOpen(String query) {
    assertThat(sql(query).where("rand() < 2").limit(5).collectAsList()).hasSize(5);
    assertThat(sql(query).javaRDD().take(5)).hasSize(5);
  }

  @ParameterizedTest
  @MethodSource("statements")
  void aFailureLeavesNothingOpen(String statement) {
    MIDWAY.set(
        () -> {
          throw new IllegalStateException("midway, with " + (isHolding() ? "memory" : "nothing"));
        });
    assertThatThrownBy(() -> sql(statement).collect())
        .hasStackTraceContaining("midway, with memory");
    assertUnchanged();
  }

  @ParameterizedTest
  @MethodSource("statements")
  void aCancellationLeavesNothingOpen(String statement) {
    for (boolean interrupt : List.of(false, true)) {
      spark.sparkContext().setJobGroup("doomed", statement, interrupt);
      MIDWAY.set(
          () -> {
            spark.sparkContext().cancelJobGroup("doomed");
            while (!TaskContext.get().isInterrupted()) {
              LockSupport.parkNanos(1_000_000);
            }
          });
      try {
        assertThatThrownBy(() -> sql(statement).collect()).hasStackTraceContaining("cancelled");
      } finally {
        spark.sparkContext().clearJobGroup();
      }
      LeakCheck.check();
    }
    assertUnchanged();
  }

  @Test
  void evictionUnderARunningQueryChangesNoAnswer() {
    MappedFiles.global().setLimits(new MappedFiles.Limits(0, 256));
    MIDWAY.set(
        () -> {
          MappedFiles.global().forget(directory);
          Delta.freeIdle();
        });
    for (String source : List.of("t", "(" + JOIN + ")")) {
      assertThat(rows(sql("SELECT count(midway(id)), max(s) FROM " + source)))
          .containsExactly(ROWS + " | row 9999");
    }
  }

  @Test
  void aDropUnderARunningQueryNamesTheMissingFile() {
    MIDWAY.set(() -> table().drop());
    assertMissingFile();
  }

  @Test
  void aVacuumUnderARunningQueryNamesTheMissingFile() {
    MIDWAY.set(
        () -> {
          table().begin(table().latest(), "TRUNCATE").truncate().commit();
          table().vacuum(Duration.ZERO, false);
        });
    assertMissingFile();
  }

  @ParameterizedTest
  @ValueSource(strings = {"64k", "4m"})
  void queriesPastTheBudgetAreLeftToSpark(String limit) {
    sql("CALL colstore.system.merge('t')");
    spark.conf().set("spark.colstore.memory.limit", limit);
    assertThat(rows(sql("SELECT count(*), max(s) FROM (" + JOIN + ")")))
        .containsExactly(ROWS + " | row 9999");
    assertThat(rows(sql("SELECT count(*) FROM (SELECT s FROM t GROUP BY s HAVING sum(n) >= 0)")))
        .containsExactly("" + ROWS);
    assertThat(rows(sql("SELECT count(DISTINCT s) FROM t"))).containsExactly("" + ROWS);
  }

  @Test
  void aWriteLargerThanTheBudgetGoesToDiskInPieces() {
    spark.conf().set("spark.colstore.memory.limit", "32m");
    sql(
        "CREATE TABLE big TBLPROPERTIES ('primaryKey' = 'id') AS SELECT id, repeat(s, 150) AS s FROM t");
    long bytes = 150 * sql("SELECT sum(length(s)) FROM t").first().getLong(0);
    assertThat(bytes).isGreaterThan(2 * MemoryBudget.parse("32m"));
    assertThat(rows(sql("SELECT sum(length(s)) FROM big"))).containsExactly("" + bytes);
  }

  @Test
  void whatCannotFitTheBudgetNamesTheSetting() {
    spark.conf().set("spark.colstore.memory.limit", "1k");
    for (String statement :
        List.of("SELECT max(s) FROM t", "INSERT INTO t SELECT id, id, 's' FROM range(50000)")) {
      assertThatThrownBy(() -> sql(statement).collect())
          .hasMessageContaining("spark.colstore.memory.limit");
    }
    spark.conf().unset("spark.colstore.memory.limit");
    assertUnchanged();
  }

  private static boolean isHolding() {
    return MappedFiles.global().leases() > 0;
  }

  private io.colstore.store.table.Table table() {
    return io.colstore.store.table.Table.at(new LocalStorage(directory));
  }

  /** One task reads the segments in turn, and the first stays mapped while its file goes. */
  private void assertMissingFile() {
    spark.conf().set("spark.sql.leafNodeDefaultParallelism", 1);
    assertThatThrownBy(() -> sql("SELECT max(midway(id)) FROM t").collect())
        .hasMessageContainingAll(path, ".seg", "missing");
  }

  private void assertUnchanged() {
    assertThat(rows(sql("SELECT count(*), max(length(s)) FROM t"))).containsExactly(ROWS + " | 9");
  }
}
