package io.colstore.spark.read.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.read.execution.ColstoreExec;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.SortExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a scan does without the extension. */
class JarAloneTest extends SparkTest {
  private static final String ROWS =
      "SELECT id, id * 7919 %% 50000 AS k, id %% 4 AS g, array(id) AS a FROM range(%s, %s, 1, 1)";

  /** Three segments in one run. */
  private void saveLarge() {
    write(ROWS.formatted(0, 300_000))
        .option("sortKey", "id")
        .option("index", "k")
        .option("segmentRows", 100_000)
        .option("autoMerge", false)
        .save(path);
    load().createOrReplaceTempView("t");
    sql(ROWS.formatted(0, 300_000)).createOrReplaceTempView("plain");
  }

  private Dataset<Row> check(String query) {
    assertThat(rows(sql(query)))
        .as(query)
        .isEqualTo(rows(sql(query.replaceAll("\\bt\\b", "plain"))));
    return sql(query);
  }

  @Test
  void aRuntimeFilterOverAUnionSparesItsParquetBranch() {
    saveLarge();
    sql(ROWS.formatted(0, 50)).write().parquet(path + "-other");
    spark.read().parquet(path + "-other").createOrReplaceTempView("other");
    spark.conf().set("spark.sql.codegen.wholeStage", false);
    spark.conf().set("spark.sql.adaptive.enabled", false);
    String union = "(SELECT id FROM t UNION ALL SELECT id FROM other)";

    assertThat(rows(sql("SELECT id FROM " + union + " JOIN other o USING (id) WHERE o.k = 7919")))
        .containsExactly("1", "1");
  }

  @Test
  void theSourceOfAMergeFiltersItsTarget() {
    saveLarge();
    sql("CREATE TABLE target USING colstore LOCATION '" + path + "'");
    sql("CREATE TABLE source USING colstore AS " + ROWS.formatted(5, 9));
    assertThat(rows(sql("SELECT count(*) FROM source"))).containsExactly("4");
    String merge =
        "MERGE INTO target t USING source s ON t.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *";

    assertThat(sql("EXPLAIN " + merge).head().getString(0)).contains("dynamicpruning");
  }

  @Test
  void fewRowsTakeNoJob() {
    saveLarge();
    Dataset<Row> lookup = check("SELECT * FROM t WHERE k = 42");
    assertThat(jobs(lookup::collectAsList)).isZero();
    assertThat(Plans.text(lookup)).contains("ColstoreScan", "k = 42", "kernels=", "runs=driver");
    assertThat(Plans.metric(lookup, "indexLookups")).isEqualTo(3);
    assertThat(Plans.metric(lookup, "rowsScanned")).isEqualTo(6);
    for (String query :
        List.of(
            "SELECT a[0] + 1 FROM t WHERE id BETWEEN 99990 AND 100010 AND id % 2 = 0 ORDER BY k",
            "SELECT * FROM t WHERE id < 0",
            "SELECT count(*), max(g) FROM t WHERE k IN (1, 2)",
            "SELECT count(*), min(id), max(id) FROM t WHERE id > 5",
            "SELECT * FROM t WHERE g = 1 LIMIT 3")) {
      assertThat(jobs(check(query)::collectAsList)).as(query).isZero();
    }
    assertThat(jobs(() -> load().selectExpr("CAST(a AS STRING)").takeAsList(21))).isZero();
    for (String filter : List.of("g = 9 OR k = 1 OR g = 2", "k < 10000", "id > 5")) {
      assertThat(Plans.nodes(load().where(filter), ColstoreExec.class)).as(filter).isEmpty();
    }
  }

  @Test
  void aKeptLookupSeesChanges() {
    write(ROWS.formatted(0, 10)).save(path);
    Dataset<Row> kept = load().where("g = 1").select("id");
    kept.createOrReplaceTempView("kept");
    Dataset<Row> cached = load().where("g = 1").select("k", "id").cache();
    assertThat(List.of(kept.count(), cached.count())).containsOnly(3L);
    assertThat(kept.collectAsList()).hasSize(3);
    write(ROWS.formatted(10, 14)).mode("append").save(path);
    assertThat(List.of(kept.count(), cached.count(), spark.table("kept").count())).containsOnly(4L);
    assertThat(rows(kept)).containsExactly("1", "13", "5", "9");
    assertThat(kept.takeAsList(9)).hasSize(4);
  }

  @Test
  void aKeptPlanThatEndsOnTheDriverIsPlannedAgainAfterAChange() {
    write(ROWS.formatted(0, 10)).save(path);
    Dataset<Row> lookup = load().where("g = 1");
    Dataset<Row> count = load().groupBy().count();
    Dataset<Row> old = read().option("versionAsOf", 0).load(path).where("g = 1");
    Dataset<Row> explained = load().where("g = 1");
    assertThat(Plans.text(explained)).contains("runs=driver");
    assertThat(List.of(lookup.collectAsList(), old.collectAsList()))
        .allMatch(rows -> rows.size() == 3);
    assertThat(count.collectAsList().getFirst().getLong(0)).isEqualTo(10);

    write(ROWS.formatted(10, 14)).mode("append").save(path);
    assertThat(jobs(() -> assertThat(lookup.collectAsList()).hasSize(4))).isZero();
    assertThat(explained.collectAsList()).hasSize(4);
    assertThat(count.collectAsList().getFirst().getLong(0)).isEqualTo(14);
    assertThat(old.collectAsList()).hasSize(3);

    write(ROWS.formatted(14, 40_014)).mode("append").save(path);
    assertThat(lookup.collectAsList()).hasSize(10_004);
    assertThat(lookup.toLocalIterator()).toIterable().hasSize(10_004);
  }

  @Test
  void aggregatesAndTopNArePushed() {
    saveLarge();
    for (String query :
        List.of(
            "SELECT g, count(*), sum(id), avg(k), min(k) FROM t GROUP BY g ORDER BY g",
            "SELECT count(DISTINCT k) FROM t WHERE g > 0",
            "SELECT DISTINCT g FROM t",
            "SELECT id, k FROM t ORDER BY k DESC, id LIMIT 5 OFFSET 2")) {
      assertThat(Plans.text(check(query))).as(query).contains("pushed=[");
      assertThat(jobs(sql(query)::collectAsList)).as(query).isLessThanOrEqualTo(1);
    }
    check("SELECT count(*) FROM (SELECT k, max(id) AS m FROM t GROUP BY k) WHERE m % 3 = 0");
    check("SELECT * FROM t ORDER BY k, id LIMIT 2");
  }

  @Test
  void oneRunReportsItsOrder() {
    write("SELECT id % 5 AS i, CAST(id AS DOUBLE) AS x, id FROM range(0, 100, 1, 1)")
        .option("sortKey", "i, x, id")
        .option("segmentRows", 10)
        .option("deltaRows", 5)
        .option("autoMerge", false)
        .save(path);
    spark.conf().set("spark.colstore.pushdown", "scan");
    Dataset<Row> sorted = load().sortWithinPartitions("i", "x");
    assertThat(Plans.nodes(sorted, SortExec.class)).isEmpty();
    assertThat(sorted.collectAsList())
        .isSortedAccordingTo(
            Comparator.<Row>comparingLong(row -> row.getLong(0))
                .thenComparingDouble(row -> row.getDouble(1)));
    assertThat(Plans.nodes(load().sortWithinPartitions("i", "x", "id"), SortExec.class)).hasSize(1);
    assertThat(Plans.nodes(load().select("x").sortWithinPartitions("x"), SortExec.class))
        .hasSize(1);
    write("SELECT 0L AS i, 0.5D AS x, 0L AS id").mode("append").save(path);
    assertThat(Plans.nodes(load().sortWithinPartitions("i"), SortExec.class)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aJoinWithAnotherSourceFiltersTheScan(boolean adaptive) {
    saveLarge();
    spark.conf().set("spark.sql.adaptive.enabled", adaptive);
    for (String join :
        List.of(
            "t JOIN range(3) r ON k = r.id",
            "t JOIN range(9) r ON k = r.id AND r.id % 4 = 1",
            "range(-1, 3) r LEFT JOIN t ON k = r.id",
            "t JOIN range(7000) r ON t.id = r.id")) {
      Dataset<Row> query = check("SELECT count(*), sum(g) FROM " + join);
      query.collectAsList();
      assertThat(Plans.metric(query, "rowsScanned")).as(join).isLessThan(10_000);
    }
    check("SELECT sum(g) FROM t JOIN range(3) r ON k = r.id UNION ALL SELECT sum(g + k) FROM t");
    check("SELECT count(*) FROM t LEFT JOIN range(3) r ON k = r.id");
    check("SELECT count(*) FROM t ANTI JOIN range(3) r ON k = r.id");
  }

  @Test
  void theSizeReflectsTheFilterWithinBounds() {
    saveLarge();
    ToLongFunction<String> bytes =
        filter ->
            load().where(filter).queryExecution().optimizedPlan().stats().sizeInBytes().longValue();
    long all = bytes.applyAsLong("true");
    assertThat(bytes.applyAsLong("g = 1")).isBetween(all / 5, all / 3);
    assertThat(bytes.applyAsLong("k = 1")).isBetween(all / 9, all / 7);
  }

  @Test
  void aRareNumberTakesNoJobAndASumOfProductsOne() {
    write("SELECT id, id * 7919 % 100003 AS n FROM range(600000)").save(path);
    Dataset<Row> rare = load().where("n = 7919").select("id");
    assertThat(jobs(rare::collectAsList)).isZero();
    assertThat(rows(rare)).isEqualTo(rows(sql("SELECT id FROM range(1, 600000, 100003)")));
    Dataset<Row> sum = load().where("n < 50000").selectExpr("sum(id * n)");
    assertThat(jobs(sum::collectAsList)).isEqualTo(1);
    assertThat(rows(sum))
        .isEqualTo(
            rows(
                sql(
                    "SELECT sum(id * (id * 7919 % 100003)) FROM range(600000) WHERE id * 7919 % 100003 < 50000")));
  }
}
