package io.colstore.spark.read.execution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.colstore.memory.MemoryBudget;
import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.Sessions;
import io.colstore.spark.testing.SparkTest;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that ends on the driver, when it turns out long or large. */
class DriverRunTest extends SparkTest {
  private static final String MAX_RESULT_SIZE = "spark.driver.maxResultSize";
  private static final String MAX_MESSAGE_SIZE = "spark.rpc.message.maxSize";

  @Override
  protected String catalog() {
    return "colstore";
  }

  @AfterEach
  void restoreLimits() {
    spark.sparkContext().conf().remove(MAX_RESULT_SIZE).remove(MAX_MESSAGE_SIZE);
  }

  private void save(int rows) {
    write("SELECT id, id % 2 k, sha2(string(id), 256) s FROM range(" + rows + ")").save(path);
    load().createOrReplaceTempView("t");
  }

  @ParameterizedTest
  @ValueSource(strings = {"group", "tag", "all", "interrupt and tag, as Spark Connect does"})
  void aJoinThatExplodesCanBeCancelled(String by) throws Exception {
    save(20_000);
    Dataset<Row> endless =
        sql("SELECT max(a.id + b.id + c.id) FROM t a JOIN t b USING (k) JOIN t c USING (k)");
    assertThat(Plans.text(endless)).contains("runs=driver");
    SparkContext context = spark.sparkContext();
    long before = MemoryBudget.global().used();
    FutureTask<Throwable> run =
        new FutureTask<>(
            () -> {
              context.setJobGroup("endless", "", false);
              context.addJobTag("endless");
              return catchThrowable(endless::collectAsList);
            });
    Thread thread = Thread.ofPlatform().daemon().start(run);
    try {
      for (int i = 0;
          i < 2000
              && (context.dagScheduler().activeJobs().isEmpty()
                  || MemoryBudget.global().used() <= before);
          i++) {
        Thread.sleep(10);
      }
      switch (by) {
        case "group" -> context.cancelJobGroup("endless");
        case "tag" -> context.cancelJobsWithTag("endless");
        case "all" -> context.cancelAllJobs();
        default -> {
          thread.interrupt();
          context.cancelJobsWithTag("endless");
        }
      }
      assertThat(run.get(20, TimeUnit.SECONDS)).isNotNull();
      for (int i = 0; i < 2000 && MemoryBudget.global().used() > before; i++) {
        Thread.sleep(10);
      }
      assertThat(MemoryBudget.global().used())
          .as("what the task holds")
          .isLessThanOrEqualTo(before);
    } finally {
      thread.interrupt();
      context.cancelAllJobs();
    }
  }

  @Test
  void aJoinThatExplodesGivesItsRowsOnceThroughAJob() {
    save(20_000);
    String pairs = " FROM t a JOIN t b ON a.k = b.k";
    Dataset<Row> total = sql("SELECT max(a.id - b.id), count(*)" + pairs);
    assertThat(Plans.text(total)).contains("runs=driver");
    assertThat(jobs(() -> assertThat(total.collectAsList()).hasToString("[[19998,200000000]]")))
        .isOne();
    Dataset<Row> few =
        sql(
            "SELECT a.id FROM t a SEMI JOIN t b ON a.k = b.k AND a.id - b.id = 19998  WHERE a.id % 7 < 9");
    assertThat(Plans.text(few)).contains("runs=driver");
    assertThat(
            jobs(
                () ->
                    assertThat(few.collectAsList())
                        .extracting(row -> row.getLong(0))
                        .containsExactlyInAnyOrder(19998L, 19999L)))
        .isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"colstore", "spark_catalog"})
  void whatSparkKeepsOffTheDriverIsNotBoundByMaxResultSize(String catalog) {
    spark = Sessions.fresh(catalog);
    save(30_000);
    spark.conf().set(StoreQueries.MORSEL_ROWS, 1024);
    spark.sparkContext().conf().set(MAX_RESULT_SIZE, "1m");
    // The planner knows how wide a stored string is, but not a computed one.
    String wide = "SELECT id, s || s || s || s || s || s s FROM t WHERE id < 6000";
    List<String> queries =
        List.of(
            "SELECT id, s FROM t ORDER BY s",
            "SELECT id, s FROM t ORDER BY s LIMIT 25000",
            wide + " ORDER BY s",
            "SELECT id, max(s) FROM (" + wide + ") GROUP BY id");
    for (String query : queries) {
      sql(query)
          .toDF("id", "s")
          .write()
          .format("colstore")
          .option("deltaRows", 0)
          .mode("overwrite")
          .save(path + "-copy");
      long rows = query.contains("6000") ? 6000 : query.contains("LIMIT") ? 25_000 : 30_000;
      assertThat(read().load(path + "-copy").count()).as(query).isEqualTo(rows);
      assertThat(sql(query).javaRDD().count()).as(query).isEqualTo(rows);
    }
  }

  @Test
  void rowsTooLargeForAMessageComeFromSparkInOrderAndInOnePartition() {
    save(9000);
    spark.conf().set("spark.sql.adaptive.enabled", false);
    spark.sparkContext().conf().set(MAX_MESSAGE_SIZE, "1");
    Dataset<Row> sorted = sql("SELECT s FROM t ORDER BY s DESC");
    assertThat(Plans.text(sorted)).contains("runs=driver");
    List<String> expected = rows(sql("SELECT s FROM t")).reversed();
    assertThat(jobs(() -> assertThat(sorted.javaRDD().getNumPartitions()).isOne()))
        .as("Spark's sort samples its input")
        .isPositive();
    assertThat(sorted.javaRDD().map(row -> row.getString(0)).collect()).isEqualTo(expected);
  }
}
