package io.colstore.spark.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.colstore.spark.pushdown.RandomQuery.Statement;
import io.colstore.spark.read.execution.ColstoreExec;
import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.spark.testing.Outcome;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.Sessions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.ExecSubqueryExpression;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares random queries, with the extension and with the jar alone, with Spark over Parquet. Each
 * round makes tables and queries from its seed. {@code -Dcolstore.plans.seed} names the first, and
 * {@code -Dcolstore.plans.rounds} says how many there are.
 */
class RandomPlansTest {
  private static final boolean LONG = Boolean.getBoolean("colstore.long");
  private static final int ROUNDS = Integer.getInteger("colstore.plans.rounds", LONG ? 400 : 2);
  private static final long FIRST_SEED = Long.getLong("colstore.plans.seed", 1);
  private static final int QUERIES = 50;

  @TempDir Path directory;

  private final List<String> differences = new ArrayList<>();
  private int queries;
  private int refused;
  private int withRows;
  private int pushed;

  @Test
  void queriesGiveWhatTheyDoOverParquet() {
    for (long seed = FIRST_SEED; seed < FIRST_SEED + ROUNDS; seed++) {
      new Round(seed).run();
      report(
          "seed %s: %s queries, %s differences; %s refused by Spark, %s with rows, %s pushed"
              .formatted(seed, queries, differences.size(), refused, withRows, pushed));
    }
    assertThat(String.join("\n", differences)).isEmpty();
    assertThat(refused).as("queries that Spark refuses").isLessThan(queries / 10);
    assertThat(withRows).as("queries that give rows").isGreaterThan(queries / 3);
    assertThat(pushed).as("queries of which the store runs a part").isGreaterThan(queries / 3);
  }

  @SuppressWarnings("SystemOut") // The long form takes hours.
  private static void report(String progress) {
    if (LONG) {
      System.out.println(progress);
    }
  }

  private final class Round {
    private final long seed;
    private final SplittableRandom seeds;
    private final SparkSession oracle = session("spark_catalog");
    private final SparkSession jarAlone = session("spark_catalog");
    private final SparkSession extended = session("colstore");
    private final RandomTables tables;

    Round(long seed) {
      this.seed = seed;
      seeds = new SplittableRandom(seed);
      tables = new RandomTables(new Random(seeds.nextLong()), extended, jarAlone, oracle);
    }

    void run() {
      List<Selection> made = tables.create(directory.resolve("" + seed));
      for (int i = 0; i < QUERIES; i++) {
        Random random = new Random(seeds.nextLong());
        check(new RandomQuery(random, made), random);
      }
    }

    private void check(RandomQuery query, Random random) {
      boolean ansi = random.nextBoolean();
      oracle.conf().set("spark.sql.ansi.enabled", ansi);
      LogicalPlan parsed = parse(query.whole());
      Answer expected = Answer.of(oracle, parsed, query.whole().ordered());
      queries++;
      withRows += expected.lines.size() > 1 ? 1 : 0;
      refused += expected.plan == null ? 1 : 0;

      for (SparkSession spark : List.of(extended, jarAlone)) {
        Map<String, Object> settings = settings(random, ansi);
        settings.forEach((name, value) -> spark.conf().set(name, value.toString()));
        Answer actual = Answer.of(spark, parsed, query.whole().ordered());
        if (actual.brokeOnABroadcastKey()) {
          spark.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);
          actual = Answer.of(spark, parsed, query.whole().ordered());
        }
        boolean isExtended = spark.equals(extended);
        pushed += isExtended && actual.isPushed() ? 1 : 0;
        if (!actual.lines.equals(expected.lines)
            && !expected.lostAnOrder()
            && (isExtended || !actual.brokeOnASortKey())) {
          differences.add(
              "Seed %s, %s, %s\n%s\n%s\n"
                  .formatted(
                      seed,
                      isExtended ? "with the extension" : "with the jar alone",
                      settings,
                      tables.statements(),
                      smallest(query, spark, difference(query.whole(), expected, actual))));
          report(differences.getLast());
        }
      }
    }

    private LogicalPlan parse(Statement statement) {
      SparkSession.setActiveSession(oracle);
      return assertDoesNotThrow(() -> oracle.sessionState().sqlParser().parsePlan(statement.sql()));
    }

    /** The difference in the innermost part of a query that shows one. */
    private String smallest(RandomQuery query, SparkSession spark, String ofWhole) {
      for (Statement part : query.statements()) {
        Answer expected = Answer.of(oracle, parse(part), part.ordered());
        Answer actual = Answer.of(spark, parse(part), part.ordered());
        if (!actual.lines.equals(expected.lines)) {
          return difference(part, expected, actual);
        }
      }
      return ofWhole;
    }
  }

  private static SparkSession session(String catalog) {
    SparkSession spark = Sessions.fresh(catalog);
    // Parquet's own filters get NaN and -0.0 wrong. The rest only saves time.
    spark.conf().set("spark.sql.parquet.filterPushdown", false);
    spark.conf().set("spark.sql.adaptive.enabled", false);
    spark.conf().set("spark.sql.codegen.wholeStage", false);
    spark.conf().set("spark.sql.codegen.factoryMode", "NO_CODEGEN");
    spark.conf().set("spark.sql.shuffle.partitions", 1);
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);
    spark.conf().set("spark.sql.ui.explainMode", "simple");
    spark.conf().set("spark.sql.maxPlanStringLength", 100);
    return spark;
  }

  /** What takes Spark long is seldom on. */
  private static Map<String, Object> settings(Random random, boolean ansi) {
    boolean compiles = random.nextInt(12) == 0;
    return Map.of(
        "spark.sql.ansi.enabled",
        ansi,
        "spark.sql.adaptive.enabled",
        random.nextInt(5) == 0,
        "spark.sql.codegen.wholeStage",
        compiles,
        "spark.sql.codegen.factoryMode",
        compiles ? "FALLBACK" : "NO_CODEGEN",
        "spark.sql.shuffle.partitions",
        random.nextInt(4) == 0 ? 2 : 1,
        "spark.sql.autoBroadcastJoinThreshold",
        random.nextBoolean() ? "10m" : "-1",
        "spark.colstore.simd",
        random.nextInt(4) > 0,
        StoreQueries.AS_CLUSTER,
        random.nextInt(4) == 0,
        "spark.colstore.memory.limit",
        random.nextInt(3) == 0 ? "1m" : "1g",
        StoreQueries.MORSEL_ROWS,
        random.nextInt(3) == 0 ? 1 << 16 : 1 << random.nextInt(7));
  }

  private static String difference(Statement statement, Answer expected, Answer actual) {
    return "%s\n  expected %s\n  but got  %s"
        .formatted(statement.sql(), expected.apartFrom(actual), actual.apartFrom(expected));
  }

  /**
   * The types and the rows, or an error's condition. Which zero a tie gives is left open.
   *
   * @param plan null if Spark refuses to plan the statement
   */
  private record Answer(List<String> lines, @Nullable Dataset<Row> plan, String messages) {
    static Answer of(SparkSession spark, LogicalPlan parsed, boolean ordered) {
      SparkSession.setActiveSession(spark);
      Dataset<Row> planned = null;
      try {
        Dataset<Row> frame = org.apache.spark.sql.classic.Dataset.ofRows(spark, parsed);
        frame.queryExecution().executedPlan();
        planned = frame;
        Stream<String> rows =
            frame.collectAsList().stream()
                .map(row -> row.mkString(" | ").replaceAll("-0\\.0\\b", "0.0"));
        String types =
            Arrays.stream(frame.schema().fields())
                .map(field -> field.dataType().catalogString())
                .toList()
                .toString();
        return new Answer(
            Stream.concat(Stream.of(types), ordered ? rows : rows.sorted()).toList(), frame, "");
      } catch (Exception | AssertionError error) {
        Outcome.Failure failure = Outcome.Failure.of(error);
        String condition =
            failure.condition().isEmpty() ? error.getClass().getName() : failure.condition();
        return new Answer(
            List.of(condition), planned, failure.messages() + ExceptionUtils.getStackTrace(error));
      }
    }

    /** Over any source, Spark fails to broadcast a join's side whose key holds a subquery. */
    boolean brokeOnABroadcastKey() {
      return plan != null
          && messages.contains("has not finished")
          && Plans.nodes(plan, BroadcastHashJoinExec.class).stream()
              .map(
                  join ->
                      join.buildSide() instanceof BuildLeft$ ? join.leftKeys() : join.rightKeys())
              .anyMatch(keys -> keys.exists(ExecSubqueryExpression::hasSubquery));
    }

    /**
     * Over any source, Spark may move an ordered limit above the outer join of a correlated
     * subquery, and then drop the order. It then gives any rows.
     */
    boolean lostAnOrder() {
      return plan != null
          && plan.queryExecution().analyzed().exists(node -> node instanceof Sort)
          && plan.queryExecution()
              .optimizedPlan()
              .exists(
                  node ->
                      node instanceof Join join
                          && join.left() instanceof LocalLimit limit
                          && !limit.exists(below -> below instanceof Sort));
    }

    /**
     * Over any V2 source, Spark fails on some keys of a top-N. Only an extension can prevent it.
     */
    boolean brokeOnASortKey() {
      return messages.contains("AssertionError") && messages.contains("translateSortOrders");
    }

    boolean isPushed() {
      return plan != null
          && Plans.nodes(plan, ColstoreExec.class).stream()
              .anyMatch(node -> node.productElement(1).toString().contains("pushed=["));
    }

    /** A few lines from where the two first differ. */
    String apartFrom(Answer other) {
      int same = Arrays.mismatch(lines.toArray(), other.lines.toArray());
      return "%s lines: %s %s"
          .formatted(
              lines.size(),
              lines.stream().skip(same).limit(4).toList(),
              messages.lines().limit(3).toList());
    }
  }
}
