package io.colstore.spark.read.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.ColumnStat;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScanTest extends SparkTest {
  /** Ten segments of a hundred rows, in the order of their ids. */
  private void saveSegments() {
    write(
            "SELECT id, id % 7 AS m, named_struct('x', id, 'y', 'text') AS s FROM range(0, 1000, 1, 1)")
        .option("segmentRows", 100)
        .option("deltaRows", 0)
        .save(path);
  }

  @Test
  void explainShowsWhatWasPushed() {
    saveSegments();
    spark.conf().set("spark.colstore.pushdown", "scan");
    spark.conf().set("spark.colstore.simd", "False");
    Dataset<Row> query = load().where("m = 3 AND id + m > 5").select("s.y");
    assertThat(query.queryExecution().executedPlan().toString())
        .contains("ColstoreScan", "m = 3", "kernels=scalar", "s:struct<y:string>");
    assertThat(Plans.scan(query).scan().description()).doesNotContain("> 5");
    assertThat(query.collectAsList()).hasSize(143);
    spark.conf().unset("spark.colstore.simd");
    assertThat(Plans.scan(load()).scan().description())
        .contains("kernels=" + Kernels.of(true).name());
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "scan"})
  void metricsCountSegmentsAndRows(String pushdown) {
    spark.conf().set("spark.colstore.pushdown", pushdown);
    saveSegments();
    Dataset<Row> query = load().where("id >= 250 AND id < 500");
    assertThat(query.collectAsList()).hasSize(250);
    assertThat(Plans.metric(query, "segmentsTotal")).isEqualTo(10);
    assertThat(Plans.metric(query, "segmentsSkipped")).isEqualTo(7);
    assertThat(Plans.metric(query, "segmentsEnclosed")).isEqualTo(2);
    assertThat(Plans.metric(query, "rowsScanned")).isBetween(250L, 300L);
    assertThat(Plans.metric(query, "indexLookups")).isZero();
  }

  @Test
  void aLookupGivesTheRowsThatItsPlanningFound() {
    // Over a batch of matches in the first segment, and none in the second, which is not skipped.
    write("SELECT id, if(id < 20000, id % 3, id % 2 * 2) AS m FROM range(0, 40000, 1, 1)")
        .option("segmentRows", 20_000)
        .option("deltaRows", 0)
        .save(path);
    Dataset<Row> query = load().where("m = 1");
    assertThat(Plans.text(query)).contains("runs=driver");
    assertThat(query.collectAsList().stream().map(row -> row.getLong(0)).toList())
        .isEqualTo(LongStream.range(0, 20_000).filter(id -> id % 3 == 1).boxed().toList());
    assertThat(Plans.metric(query, "rowsScanned")).isEqualTo(40_000);
  }

  @Test
  void theOptimizerGetsStatistics() {
    saveSegments();
    spark.conf().set("spark.sql.cbo.enabled", true);
    LogicalPlan plan = load().where("id < 300").queryExecution().optimizedPlan();
    assertThat(plan.stats().rowCount().get().longValue()).isEqualTo(300);
    ColumnStat id = plan.stats().attributeStats().get(plan.output().head()).get();
    assertThat(List.of(id.min().get(), id.max().get())).containsExactly(0L, 299L);
    assertThat(id.nullCount().get().longValue()).isZero();
    assertThat(load().as("a").join(load().select("id"), "id").count()).isEqualTo(1000);
  }

  @Test
  void smallSegmentsShareTasksAndALargeOneIsSplit() {
    saveSegments();
    assertThat(load().rdd().getNumPartitions()).isBetween(1, 2);
    write("SELECT hash(id) AS h FROM range(0, 1000000, 1, 1)").save(path + "2");
    Dataset<Row> large = read().load(path + "2");
    assertThat(large.rdd().getNumPartitions()).isGreaterThanOrEqualTo(2);
    assertThat(rows(large.selectExpr("count(*)", "sum(h)")))
        .isEqualTo(rows(sql("SELECT count(*), sum(hash(id)) FROM range(1000000)")));
  }

  @Test
  void pushdownCanBeSwitchedOff() {
    saveSegments();
    spark.conf().set("spark.colstore.pushdown", "none");
    Dataset<Row> query = load().where("id = 5").select("s.x");
    assertThat(Plans.sparkFilters(query)).isTrue();
    assertThat(Plans.scan(query).scan().readSchema()).isEqualTo(load().schema());
    assertThat(rows(query)).containsExactly("5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pushdown", "simd", "memory.limit"})
  void aBadSettingIsNamed(String setting) {
    saveSegments();
    spark.conf().set("spark.colstore." + setting, "plenty");
    assertRefused(() -> load().count(), "spark.colstore." + setting, "plenty");
    assertRefused(
        () -> write("SELECT 1").mode("overwrite").option("overwriteSchema", true).save(path),
        "plenty");
  }

  @Test
  void theMemoryLimitFollowsTheSetting() {
    saveSegments();
    spark.conf().set("spark.colstore.memory.limit", "300m");
    load().count();
    assertThat(MemoryBudget.global().limit()).isEqualTo(300L << 20);
    spark.conf().unset("spark.colstore.memory.limit");
    load().count();
    assertThat(MemoryBudget.global().limit()).isEqualTo(MemoryBudget.defaultLimit());
  }

  @Test
  void onlyEqualScansShareAnExchange() {
    saveSegments();
    spark.conf().set("spark.sql.adaptive.enabled", false);
    spark.conf().set("spark.colstore.pushdown", "scan");
    Function<String, Dataset<Row>> counts = filter -> load().where(filter).groupBy("m").count();
    Dataset<Row> same = counts.apply("id < 9").union(counts.apply("id < 9"));
    Dataset<Row> different = counts.apply("id < 9").union(counts.apply("id < 8"));
    assertThat(Plans.nodes(same, ReusedExchangeExec.class)).hasSize(1);
    assertThat(Plans.nodes(different, ReusedExchangeExec.class)).isEmpty();
  }

  @Test
  void aLongInListIsPushed() {
    saveSegments();
    Object[] wanted = LongStream.range(0, 100_000).mapToObj(i -> i * 3).toArray();
    Dataset<Row> table = load();
    Dataset<Row> query = table.where(table.col("id").isin(wanted));
    assertThat(query.collectAsList()).hasSize(334);
    assertThat(Plans.sparkFilters(query)).isFalse();
  }
}
