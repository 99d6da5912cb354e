package io.colstore.spark.write.rowlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.error.ConflictException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChangeTest extends SparkTest {
  /** What {@code meanwhile(x)} runs, once, between a statement's planning and its commit. */
  private static final AtomicReference<Runnable> MEANWHILE = new AtomicReference<>();

  @Override
  protected String catalog() {
    return "colstore";
  }

  private void create(String properties) {
    sql(
        "CREATE TABLE t LOCATION '%s' TBLPROPERTIES ('autoMerge' = 'false'%s) AS SELECT id AS k, 0 AS v FROM range(0, 4, 1, 1)"
            .formatted(path, properties));
  }

  /** Runs {@code second} from start to end in another thread, while {@code first} is running. */
  private void race(String first, String second) {
    MEANWHILE.set(() -> CompletableFuture.runAsync(() -> sql(second)).join());
    UDF1<Integer, Integer> meanwhile =
        value -> {
          MEANWHILE.getAndSet(() -> {}).run();
          return value;
        };
    spark.udf().register("meanwhile", meanwhile, DataTypes.IntegerType);
    sql(first);
  }

  @Test
  void theLoserOfAConflictSaysSoAndChangesNothing() {
    create("");
    assertThatThrownBy(
            () -> race("UPDATE t SET v = meanwhile(1) WHERE k < 2", "DELETE FROM t WHERE k = 1"))
        .hasMessageContainingAll("Conflict", "same row");
    assertThat(rows(load())).containsExactly("0 | 0", "2 | 0", "3 | 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "WHEN MATCHED THEN DELETE"})
  void aMergeConflictsWithWhoeverInsertedItsKey(String clause) {
    create(", 'primaryKey' = 'k'");
    String merge =
        "MERGE INTO t USING (SELECT * FROM VALUES (9, 1) s(k, v)) s ON t.k = s.k %s WHEN NOT MATCHED THEN INSERT (k, v) VALUES (s.k, meanwhile(s.v))"
            .formatted(clause);
    assertThatThrownBy(() -> race(merge, "INSERT INTO t VALUES (9, 2)"))
        .hasMessageContainingAll("Conflict", "primary key");
    assertThat(rows(load().where("k = 9"))).containsExactly("9 | 2");
  }

  @Test
  void otherRowsAppendsAndMergesAreNoConflict() {
    create("");
    race("UPDATE t SET v = meanwhile(1) WHERE k = 0", "DELETE FROM t WHERE k = 1");
    race("UPDATE t SET v = meanwhile(2) WHERE k = 2", "INSERT INTO t VALUES (2, 9)");
    race("UPDATE t SET v = meanwhile(3) WHERE k = 3", "CALL colstore.system.merge('t', true)");
    assertThat(rows(load())).containsExactly("0 | 1", "2 | 2", "2 | 9", "3 | 3");
  }

  @Test
  void threadsThatRetryLoseNoIncrement() throws InterruptedException {
    create("");
    Runnable increments =
        () -> {
          for (int done = 0; done < 4; ) {
            try {
              sql("UPDATE t SET v = v + 1 WHERE k = 0");
              done++;
            } catch (ConflictException lost) {
              assertThat(lost).hasMessageContaining("same row");
            }
          }
        };
    Thread other = Thread.ofPlatform().start(increments);
    increments.run();
    other.join();
    assertThat(rows(load().where("k = 0"))).containsExactly("0 | 8");
  }

  @Test
  void onlyADeleteThatHasToTestManyRowsStartsAJob() {
    sql(
        "CREATE TABLE t LOCATION '%s' TBLPROPERTIES ('autoMerge' = 'false', 'sortKey' = 'k', 'index' = 'g') AS SELECT int(id) AS k, tinyint(id %% 100) AS g, tinyint(id %% 7) AS v FROM range(4400000)"
            .formatted(path));
    List<Path> segments = segments();
    assertThat(jobs(() -> sql("DELETE FROM t WHERE v = 3"))).isOne();
    assertThat(jobs(() -> sql("DELETE FROM t WHERE g = 5 AND v = 1"))).isZero();
    assertThat(jobs(() -> sql("DELETE FROM t WHERE k >= 700"))).isZero();
    assertThat(jobs(() -> sql("DELETE FROM t WHERE v = 4"))).isZero();
    assertThat(jobs(() -> sql("UPDATE t SET v = 3 WHERE k = 0"))).isOne();
    assertThat(load().count()).isEqualTo(499);
    assertThat(segments()).isEqualTo(segments);
  }

  private List<Path> segments() {
    return files().stream().filter(file -> file.toString().endsWith(".seg")).toList();
  }
}
