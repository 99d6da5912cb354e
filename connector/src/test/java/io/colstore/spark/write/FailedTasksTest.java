package io.colstore.spark.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.table.Table;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

class FailedTasksTest extends SparkTest {
  private static final AtomicInteger FAILURES = new AtomicInteger();

  /** Two tasks of 5,000 rows. Each fails near its end, when it has already written segments. */
  private void saveFailing(int attempts, String mode) {
    UDF1<Long, Long> flaky =
        id -> {
          if (id % 5000 == 4990 && TaskContext.get().attemptNumber() < attempts) {
            FAILURES.incrementAndGet();
            throw new IllegalStateException("flaky row");
          }
          return id;
        };
    FAILURES.set(0);
    spark.udf().register("flaky", flaky, DataTypes.LongType);
    write("SELECT flaky(id) AS id FROM range(0, 10000, 1, 2)")
        .option("segmentRows", 1000)
        .option("deltaRows", 0)
        .mode(mode)
        .save(path);
  }

  @Test
  void aRetriedTaskWritesEachRowOnceAndLeavesNoOtherFile() {
    saveFailing(1, "append");
    assertThat(FAILURES).hasValue(2);
    assertSameData(sql("SELECT if(id < 0, NULL, id) AS id FROM range(10000)"), load());
    assertThat(files()).filteredOn(file -> file.toString().endsWith(".seg")).hasSize(10);
  }

  @Test
  void aFailedOverwriteKeepsTheOldRows() {
    write("SELECT 7L AS id").save(path);
    assertThatThrownBy(() -> saveFailing(2, "overwrite")).hasStackTraceContaining("flaky row");
    assertThat(rows(load())).containsExactly("7");
  }

  @Test
  void aFailedFirstWriteCanBeRepeated() {
    assertThatThrownBy(() -> saveFailing(2, "error")).hasStackTraceContaining("flaky row");
    assertThatThrownBy(this::load).hasMessageContaining(path);
    write("SELECT 'again' AS s").save(path);
    assertThat(rows(load())).containsExactly("again");
  }

  @Test
  void aWriteThatLosesTheRaceToCreateATableFollowsItsMode() {
    UDF1<String, Integer> rival =
        location -> {
          TableDefinition other =
              TableDefinition.create(StoreTypes.columns(StructType.fromDDL("n INT")), Map.of());
          Table.at(StorageLocations.of("file:" + location)).create(other, "CREATE").commit();
          return 1;
        };
    spark.udf().register("rival", rival, DataTypes.IntegerType);
    String query = "SELECT rival('%s') AS n FROM range(0, 1, 1, 1)";
    write(query.formatted(path)).mode("ignore").save(path);
    assertThat(rows(load())).isEmpty();
    assertThatThrownBy(() -> write(query.formatted(path + "2")).save(path + "2"))
        .isInstanceOf(ConflictException.class);
  }

  @Test
  void appendsThatRaceToCreateATableAllLand() {
    try (ExecutorService threads = Executors.newFixedThreadPool(4)) {
      IntStream.range(0, 4)
          .mapToObj(
              n ->
                  CompletableFuture.runAsync(
                      () -> write("SELECT " + n + " AS n").mode("append").save(path), threads))
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(rows(load())).containsExactly("0", "1", "2", "3");
  }
}
