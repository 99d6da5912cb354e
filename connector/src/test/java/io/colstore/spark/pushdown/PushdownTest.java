package io.colstore.spark.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.colstore.memory.MemoryBudget;
import io.colstore.spark.read.execution.ColstoreExec;
import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.spark.testing.Outcome;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkArithmeticException;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.execution.ExplainMode;
import org.apache.spark.sql.execution.columnar.InMemoryTableScanExec;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.ShuffleDataBlockId;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.jdk.javaapi.CollectionConverters;

class PushdownTest extends SparkTest {
  private static final String STAR =
      "SELECT name, count(*), sum(v) FROM f JOIN d ON f.k = d.k WHERE v % 2 = 0 GROUP BY name";

  @Override
  protected String catalog() {
    return "colstore";
  }

  @BeforeEach
  void createTables() {
    sql(
        "CREATE TABLE f USING colstore TBLPROPERTIES ('sortKey' = 'v', 'segmentRows' = '1000',"
            + " 'deltaRows' = '0', 'autoMerge' = 'false')"
            + " AS SELECT id AS v, id % 10 AS k FROM range(0, 20000, 1, 1)");
    sql("CREATE TABLE d USING colstore AS SELECT id AS k, 'n' || id % 3 AS name FROM range(8)");
    spark.conf().set(StoreQueries.MORSEL_ROWS, 64);
  }

  private List<String> unpushed(String query) {
    spark.conf().set("spark.colstore.pushdown", "none");
    List<String> rows = rows(sql(query));
    spark.conf().unset("spark.colstore.pushdown");
    return rows;
  }

  private void assertJobs(String query, int count) {
    assertThat(rows(sql(query))).as(query).isNotEmpty().isEqualTo(unpushed(query));
    assertThat(jobs(sql(query)::collectAsList)).as(query).isEqualTo(count);
  }

  @Test
  void aJoinWithFewGroupsIsOneNodeAndOneJob() {
    Dataset<Row> query = sql(STAR + " ORDER BY name");
    assertThat(query.queryExecution().executedPlan()).isInstanceOf(ColstoreExec.class);
    assertThat(Plans.text(query))
        .contains("ColstoreScan", "pushed=[", "kernels=", "runs=tasks+driver");
    assertThat(jobs(query::collectAsList)).isEqualTo(1);
    assertThat(Plans.metric(query, "segmentsTotal")).isGreaterThanOrEqualTo(20);
    assertThat(Plans.metric(query, "rowsScanned")).isGreaterThanOrEqualTo(20000);
    assertThat(Plans.metric(query, "numOutputRows")).isEqualTo(3);
    assertThat(query.queryExecution().explainString(ExplainMode.fromString("formatted")))
        .contains("ColstoreScan", "kernels=");
    assertThat(query.queryExecution().executedPlan().toJSON()).contains("ColstoreExec");
  }

  @Test
  void whatTheStoreLacksAboveASmallResultRunsOnTheDriver() {
    assertJobs("SELECT k, hex(sum(v)) FROM f GROUP BY k ORDER BY 2 LIMIT 3 OFFSET 1", 1);
    assertJobs("SELECT reverse(v) FROM (SELECT * FROM f ORDER BY k, v DESC LIMIT 4)", 1);
    assertJobs("SELECT count(*) FROM f WHERE v > (SELECT avg(v) FROM f)", 1);
  }

  @Test
  void statisticsAnswerWithoutAJob() {
    spark.conf().unset(StoreQueries.MORSEL_ROWS);
    sql("INSERT INTO f SELECT id, 1 FROM range(20000, 300000, 1, 1)");
    assertJobs("SELECT count(*), min(v), max(v) FROM f WHERE v > 1500", 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatIsDeclinedStaysAboveWhatIsPushed(boolean adaptive) {
    spark.conf().set("spark.sql.adaptive.enabled", adaptive);
    for (String query :
        List.of(
            "SELECT name, percentile(v, 0.5) FROM f JOIN d USING (k) GROUP BY name",
            "SELECT * FROM (" + STAR + ") FULL JOIN d USING (name)",
            "SELECT *, rank() OVER (ORDER BY name) FROM (" + STAR + ")",
            "SELECT id FROM range(5) WHERE id < (SELECT count(DISTINCT name) FROM f JOIN d USING (k))",
            "SELECT /*+ BROADCAST(g) */ * FROM range(99) JOIN (SELECT k, max(v) FROM f GROUP BY k) g ON id = k",
            "SELECT name, v FROM d JOIN (SELECT * FROM f ORDER BY v DESC LIMIT 9) USING (k)")) {
      assertThat(Plans.text(sql(query))).as(query).contains("pushed=[");
      assertThat(rows(sql(query))).as(query).isNotEmpty().isEqualTo(unpushed(query));
    }
  }

  @Test
  void joinsWindowsUnionsAndSmallOtherSourcesLeaveSparkNothing() {
    spark.range(5).write().parquet(path);
    spark.read().parquet(path).createOrReplaceTempView("other");
    for (String query :
        List.of(
            "SELECT upper(name), median(v), round(stddev(v)) FROM f JOIN d USING (k) GROUP BY 1",
            "SELECT count(k), count(id) FROM f FULL JOIN other ON k = id + 7",
            "SELECT k, v FROM (SELECT *, rank() OVER (PARTITION BY k ORDER BY v) r FROM f) WHERE r = 2",
            "SELECT k FROM f UNION SELECT k + 5 FROM d",
            "SELECT max(s), sum(n) FROM (SELECT stddev(v) OVER w s, count(*) OVER (PARTITION BY k ORDER BY v * 0.1 RANGE 2.5 PRECEDING) n FROM f WINDOW w AS (PARTITION BY k ORDER BY v * 0.1))",
            "SELECT name, count(*) FROM f JOIN d ON f.k < d.k GROUP BY ROLLUP (name)",
            "SELECT v FROM f ORDER BY k, v DESC LIMIT 5 OFFSET 15000")) {
      assertThat(sql(query).queryExecution().sparkPlan())
          .as(query)
          .isInstanceOf(ColstoreExec.class);
      assertThat(rows(sql(query))).as(query).isNotEmpty().isEqualTo(unpushed(query));
    }
  }

  @Test
  void aLargeTableOfAnotherFormatIsReadInTheSameJob() {
    spark.range(0, 9000, 1, 5).selectExpr("id", "id % 9 AS k").write().parquet(path);
    spark.read().parquet(path).createOrReplaceTempView("other");
    spark.range(0, 50, 1, 2).repartition(3).cache().createOrReplaceTempView("shuffled");
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);

    assertJobs(
        "SELECT name, count(*), sum(id) FROM other JOIN d USING (k) GROUP BY 1 ORDER BY 1", 1);
    assertJobs("SELECT count(DISTINCT id), sum(v) FROM f LEFT JOIN other ON v = 3 * id", 1);
    assertThat(rows(sql("SELECT sum(v) FROM f JOIN shuffled ON v = id"))).containsExactly("1225");
  }

  @Test
  void aLargeTableOfAnotherFormatKeepsItsDynamicPartitionPruning() {
    spark.range(9000).selectExpr("id", "id % 9 AS k").write().partitionBy("k").parquet(path);
    spark.read().parquet(path).createOrReplaceTempView("other");
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", 2000);
    Dataset<Row> query =
        sql(
            "SELECT count(id) FROM other JOIN d ON other.k = int(d.k) WHERE name LIKE '%1' AND d.k % 2 = 1");

    assertThat(Plans.text(query)).contains("dynamicpruning");
    assertThat(rows(query)).containsExactly("2000");
  }

  @Test
  void onAClusterLargeStagesAreExchangedAndScannedOnce() {
    spark.conf().set(StoreQueries.AS_CLUSTER, true);
    Map<String, Integer> scanned =
        Map.of(
            "SELECT count(*), max(a.k + b.k) FROM f a JOIN f b ON a.v * 7 % 20000 = b.v * 3",
                40_000,
            "SELECT sum(r) FROM (SELECT rank() OVER (PARTITION BY v % 999 ORDER BY k) r FROM f)",
                20_000,
            "SELECT sum(n) FROM f JOIN (SELECT k, count(*) n FROM f GROUP BY k) USING (k)", 40_000,
            "SELECT v FROM f ORDER BY k DESC, v", 20_000);
    scanned.forEach(
        (query, rows) -> {
          Dataset<Row> exchanging = sql(query);
          List<Row> answer = exchanging.collectAsList();

          assertThat(Plans.metric(exchanging, "exchangedBytes")).as(query).isPositive();
          assertThat(Plans.metric(exchanging, "rowsScanned")).as(query).isLessThanOrEqualTo(rows);
          spark.conf().set("spark.colstore.pushdown", "none");
          assertThat(answer).as(query).isEqualTo(sql(query).collectAsList());
          spark.conf().unset("spark.colstore.pushdown");
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"INNER", "LEFT", "SEMI", "ANTI"})
  void aJoinWhoseRowsMostlyHaveOneKeyIsSplitAmongTasks(String kind) {
    spark.conf().set(StoreQueries.AS_CLUSTER, true);
    String query =
        "SELECT a.v FROM f a "
            + kind
            + " JOIN (SELECT v FROM f WHERE v < 15000) b ON if(a.k = 0, a.v, %d) = b.v * 1"
                .formatted(kind.equals("ANTI") ? -1 : 7);

    List<Integer> byTask = sql(query).javaRDD().glom().map(List::size).collect();

    assertThat(byTask).allMatch(rows -> rows < 10_000);
    assertThat(rows(sql(query))).hasSizeGreaterThan(18_000).isEqualTo(unpushed(query));
  }

  @Test
  void aLostPartOfAnExchangeIsComputedAgainAlone() {
    spark.conf().set(StoreQueries.AS_CLUSTER, true);
    Dataset<Row> query = sql("SELECT sum(v / 7) OVER (PARTITION BY v % 999) FROM f");
    JavaRDD<Double> sums = query.javaRDD().map(row -> row.getDouble(0));
    List<Double> expected = sums.collect();

    List<ShuffleDataBlockId> before = shuffleFiles();

    // A failed fetch would also drop the block manager that all tests share.
    ((MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker())
        .unregisterMapOutput(
            before.getLast().shuffleId(), 0, SparkEnv.get().blockManager().blockManagerId());

    assertThat(sums.collect()).hasSize(20_000).isEqualTo(expected);
    assertThat(shuffleFiles())
        .filteredOn(file -> file.mapId() > before.getLast().mapId())
        .hasSize(1);
  }

  /** The oldest first. */
  private static List<ShuffleDataBlockId> shuffleFiles() {
    return CollectionConverters.asJava(
            SparkEnv.get().blockManager().diskBlockManager().getAllBlocks())
        .stream()
        .filter(ShuffleDataBlockId.class::isInstance)
        .map(ShuffleDataBlockId.class::cast)
        .sorted(Comparator.comparingLong(ShuffleDataBlockId::mapId))
        .toList();
  }

  @Test
  void aRowHasTheRandomValuesThatItHasInAnyOtherPlan() {
    String drawn =
        "(SELECT k, rand(7) r, monotonically_increasing_id() n FROM f WHERE rand(3) < 0.5)";
    for (String input :
        List.of(drawn, "(SELECT k, v r, v n FROM f TABLESAMPLE (30 PERCENT) REPEATABLE (1))")) {
      String query =
          "SELECT name, count(*), max(r), sum(n) FROM " + input + " JOIN d USING (k) GROUP BY 1";
      assertThat(sql(query).queryExecution().sparkPlan()).isInstanceOf(ColstoreExec.class);
      spark.conf().set("spark.colstore.pushdown", "scan");
      List<String> expected = rows(sql(query));
      spark.conf().unset("spark.colstore.pushdown");
      assertThat(rows(sql(query))).hasSize(3).isEqualTo(expected);
    }
  }

  @Test
  void aLargeSortEndsInTasksThatEachGiveOneRange() {
    Dataset<Row> query = sql("SELECT v, k FROM f ORDER BY 'k' || k DESC, v % 7, v");
    List<Row> rows = query.collectAsList();

    assertThat(Plans.text(query))
        .contains("sort by", "runs=tasks")
        .doesNotContain("Exchange", "driver");
    assertThat(rows)
        .hasSize(20_000)
        .isSortedAccordingTo(
            Comparator.<Row>comparingLong(row -> -row.getLong(1))
                .thenComparingLong(row -> row.getLong(0) % 7)
                .thenComparingLong(row -> row.getLong(0)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "WHEN NOT MATCHED THEN INSERT *",
        "WHEN NOT MATCHED THEN INSERT * WHEN NOT MATCHED BY SOURCE THEN DELETE"
      })
  void theJoinOfAMergeRunsInTheStoreAndFindsARowThatMatchesTwice(String more) {
    sql("CREATE TABLE s USING colstore AS SELECT 3 * id AS v, -1L AS k FROM range(0, 9000, 1, 3)");
    String merge = "MERGE INTO f USING s ON f.v = s.v WHEN MATCHED THEN UPDATE SET * " + more;
    assertThat(sql("EXPLAIN " + merge).head().getString(0))
        .contains(" join #")
        .doesNotContain("Exchange");

    sql(merge);
    assertThat(rows(sql("SELECT count(*) FROM f WHERE k = -1")))
        .containsExactly(more.isEmpty() ? "6667" : "9000");

    sql("INSERT INTO s VALUES (3, 5)");
    assertThatThrownBy(() -> sql(merge)).hasMessageContaining("MERGE_CARDINALITY_VIOLATION");
  }

  @Test
  void aViewThatIsUsedTwiceIsComputedOnce() {
    String view = "WITH t AS (SELECT k, sum(v) total FROM f GROUP BY k)";
    Dataset<Row> query =
        sql(
            view
                + " SELECT name FROM d JOIN t USING (k) WHERE total < (SELECT min(total) + 1 FROM t)");

    assertThat(Plans.text(query)).containsOnlyOnce("scan f");
    assertThat(rows(query)).containsExactly("n0");
  }

  @Test
  void anAggregateStartsBelowAJoinThatItShrinks() {
    String query = "SELECT name, count(*), avg(v) FROM f JOIN d USING (k) GROUP BY name";
    assertThat(Plans.text(sql(query))).contains("partial aggregate by k > inner join");
    assertJobs(query, 1);
  }

  @Test
  void aUsersFunctionRunsInTasksAndOnceForEachRowThatReachesIt() {
    LongAccumulator calls = spark.sparkContext().longAccumulator();
    UDF1<Long, Long> twice =
        k -> {
          calls.add(TaskContext.get() == null ? 1_000_000 : 1);
          return 2 * k;
        };
    spark.udf().register("twice", twice, DataTypes.LongType);
    spark.conf().unset(StoreQueries.MORSEL_ROWS);
    Dataset<Row> query = sql("SELECT sum(twice(f.k)) FROM f JOIN d USING (k)");

    assertThat(query.queryExecution().sparkPlan()).isInstanceOf(ColstoreExec.class);
    assertThat(rows(query)).containsExactly("112000");
    assertThat(calls.value()).isEqualTo(16_000);
  }

  @Test
  void aUsersFailureHasSparksCondition() {
    spark.udf().register("inverse", (UDF1<Long, Long>) k -> 1 / k, DataTypes.LongType);
    assertThat(Outcome.of(spark, "SELECT sum(inverse(k)) FROM f", true))
        .isInstanceOfSatisfying(
            Outcome.Failure.class,
            failure -> assertThat(failure.condition()).isEqualTo("FAILED_EXECUTE_UDF"));
  }

  @Test
  void stringsFromSeveralLargeSidesAreGroupedByTheirCodes() {
    sql(
        "CREATE TABLE names USING colstore AS SELECT id, 'n' || id % 1500 AS name FROM range(3000)");
    String query =
        "SELECT a.name, b.name, count(*), max(v) FROM f JOIN names a ON v % 3000 = a.id"
            + " LEFT JOIN names b ON v * 7 % 3100 = b.id GROUP BY ALL";
    spark.conf().unset(StoreQueries.MORSEL_ROWS);
    assertThat(rows(sql(query))).hasSizeGreaterThan(10_000).isEqualTo(unpushed(query));
  }

  @Test
  void joinsGroupsWindowsAndSortsBeyondTheBudgetSpillInOneJob() {
    sql(
        "CREATE TABLE wide USING colstore AS SELECT id AS v, 'abcde' || repeat(id, 20) AS s FROM range(0, 40000, 1, 1)");
    spark.conf().set(StoreQueries.MORSEL_ROWS, 4096);
    for (String query :
        List.of(
            "SELECT count(*), max(n), avg(a) FROM (SELECT count(*) n, avg(v) a FROM wide GROUP BY s)",
            "SELECT count(b.v), max(b.s) FROM wide a LEFT JOIN wide b ON a.s = b.s AND a.v % 3 = 0",
            "SELECT count(*) FROM wide WHERE s NOT IN (SELECT s FROM wide WHERE v % 9 > 0)",
            "SELECT count(*), sum(a.v), sum(b.v) FROM wide a FULL JOIN wide b ON a.s = b.s AND a.v > 99",
            "SELECT max(p), sum(r) FROM (SELECT lag(s) OVER w p, rank() OVER w r FROM wide WINDOW w AS (PARTITION BY v % 500 ORDER BY s))",
            "SELECT max(p), sum(r), max(t) FROM (SELECT lag(s) OVER w p, rank() OVER w r, sum(v) OVER w t FROM wide WINDOW w AS (PARTITION BY least(v, 9) ORDER BY s))",
            "SELECT repeat('x', 90) || least(v, 3) FROM wide ORDER BY 1",
            "SELECT v FROM wide ORDER BY s DESC")) {
      spark.conf().set("spark.colstore.pushdown", "none");
      List<Row> expected = sql(query).collectAsList();
      spark.conf().unset("spark.colstore.pushdown");
      spark.conf().set("spark.colstore.memory.limit", "3m");
      Dataset<Row> spilling = sql(query);

      assertThat(jobs(() -> assertThat(spilling.collectAsList()).isEqualTo(expected)))
          .as(query)
          .isEqualTo(1);
      assertThat(Plans.metric(spilling, "spilledBytes")).as(query).isPositive();
      spark.conf().unset("spark.colstore.memory.limit");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sum, 9e37, ARITHMETIC_OVERFLOW",
    "avg, 9e37, ARITHMETIC_OVERFLOW",
    "avg, 9e35, NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION"
  })
  void decimalsOverflowWithSparksError(String function, String value, String condition) {
    sql(
        "CREATE TABLE w USING colstore AS SELECT id % 2 AS g, CAST(if(id % 2 = 0, '1', '"
            + value
            + "') AS DECIMAL(38, 0)) AS w FROM range(4)");
    String query = "SELECT " + function + "(w) FROM w GROUP BY g";
    assertThat(sql(query).queryExecution().executedPlan()).isInstanceOf(ColstoreExec.class);
    for (String pushdown : List.of("all", "none")) {
      spark.conf().set("spark.colstore.pushdown", pushdown);
      assertThat(Outcome.of(spark, query, true))
          .as(pushdown)
          .isInstanceOfSatisfying(
              Outcome.Failure.class,
              failure -> assertThat(failure.condition()).isEqualTo(condition));
    }
  }

  @Test
  void aPushedPlanCanBeCachedWrittenAndMerged() {
    List<String> expected = unpushed(STAR);
    sql("CREATE TABLE copy (name STRING, n BIGINT, total BIGINT) USING colstore");
    sql("INSERT INTO copy " + STAR);
    assertThat(rows(sql("SELECT * FROM copy"))).isEqualTo(expected);
    sql(
        "MERGE INTO copy USING (SELECT name, max(v) AS top FROM f JOIN d USING (k) GROUP BY name) s"
            + " ON copy.name = s.name WHEN MATCHED THEN UPDATE SET n = top");
    assertThat(rows(sql("SELECT n FROM copy"))).containsExactly("19995", "19996", "19997");

    sql(STAR).cache().count();
    assertThat(Plans.nodes(sql(STAR), InMemoryTableScanExec.class)).hasSize(1);
    assertThat(rows(sql(STAR))).isEqualTo(expected);
    sql("DELETE FROM d WHERE name <> 'n1'");
    assertThat(rows(sql(STAR))).containsExactly(expected.get(1));
  }

  @Test
  void onlyEqualSubtreesShareAnExchange() {
    spark.conf().set("spark.sql.adaptive.enabled", false);
    String side = "(SELECT name, v FROM f JOIN d USING (k) WHERE v %% %s = 0 DISTRIBUTE BY name)";
    Function<Integer, Dataset<Row>> with =
        divisor -> sql(side.formatted(2) + " UNION ALL " + side.formatted(divisor));
    assertThat(Plans.nodes(with.apply(2), ReusedExchangeExec.class)).hasSize(1);
    assertThat(Plans.nodes(with.apply(3), ReusedExchangeExec.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"scan", "none"})
  void theSettingKeepsOperatorsWithSpark(String pushdown) {
    spark.conf().set("spark.colstore.pushdown", pushdown);
    assertThat(Plans.nodes(sql(STAR), ColstoreExec.class)).isEmpty();
    assertThat(Plans.nodes(sql("SELECT * FROM d"), ColstoreExec.class)).isEmpty();
  }

  @Test
  void memoryIsFreedAfterALimitAFailureAndACancellation() throws Exception {
    String join = " FROM f a JOIN f b ON a.k = b.k";
    sql(STAR).collectAsList();
    long before = MemoryBudget.global().used();

    sql("SELECT a.v + b.v" + join + " LIMIT 3").collectAsList();
    awaitUse(before);
    sql("SELECT a.v + b.v" + join).mapPartitions(FIRST_ROW, Encoders.LONG()).collectAsList();
    awaitUse(before);

    assertThatThrownBy(sql("SELECT sum(a.v DIV (b.v - 77))" + join)::collectAsList)
        .isInstanceOf(SparkArithmeticException.class)
        .hasMessageContaining("DIVIDE_BY_ZERO");
    awaitUse(before);

    Dataset<Row> endless = sql("SELECT max(a.v + b.v + c.v)" + join + " JOIN f c ON b.k = c.k");
    CompletableFuture<Throwable> run =
        CompletableFuture.supplyAsync(() -> catchThrowable(endless::collectAsList));
    await(() -> MemoryBudget.global().used() > before);
    spark.sparkContext().cancelAllJobs();
    assertThat(run.get(1, TimeUnit.MINUTES)).hasMessageContaining("cancelled");
    awaitUse(before);
    assertThat(rows(sql("SELECT sum(id) FROM range(0, 4, 1, 2)"))).containsExactly("6");
  }

  private static final org.apache.spark.api.java.function.MapPartitionsFunction<Row, Long>
      FIRST_ROW = rows -> List.of(rows.hasNext() ? rows.next().getLong(0) : 0).iterator();

  /** A killed task ends a little after its job does. */
  private static void awaitUse(long bytes) throws InterruptedException {
    await(() -> MemoryBudget.global().used() <= bytes);
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    for (int i = 0; i < 3000 && !condition.getAsBoolean(); i++) {
      Thread.sleep(10);
    }
    assertThat(condition.getAsBoolean()).isTrue();
  }
}
