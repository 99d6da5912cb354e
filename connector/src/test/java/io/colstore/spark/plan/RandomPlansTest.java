package io.colstore.spark.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.execution.ColstoreExec;
import io.colstore.spark.scan.Queries;
import io.colstore.spark.testing.Outcome;
import io.colstore.spark.testing.Sessions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.sql.classic.SparkSession;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares pushed plans with plain Spark. For a long run, raise {@code -Dcolstore.plans.rounds} and
 * move {@code -Dcolstore.plans.seed}.
 */
class RandomPlansTest {
  private static final int ROUNDS = Integer.getInteger("colstore.plans.rounds", 3);
  private static final long FIRST_SEED = Long.getLong("colstore.plans.seed", 1);
  private static final int QUERIES = 40;

  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> pushedPlansEqualSparks() {
    return LongStream.range(FIRST_SEED, FIRST_SEED + ROUNDS)
        .mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> round(seed)));
  }

  private void round(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    SparkSession oracle = Sessions.fresh("spark_catalog");
    // Parquet's own filters get NaN and -0.0 wrong, and compiling would take most of the time.
    oracle.conf().set("spark.sql.parquet.filterPushdown", false);
    oracle.conf().set("spark.sql.adaptive.enabled", false);
    oracle.conf().set("spark.sql.codegen.wholeStage", false);
    SparkSession spark = Sessions.fresh("colstore");
    String tables = new RandomTables(random, spark, oracle).create(directory.resolve("" + seed));
    RandomQueries queries = new RandomQueries(random);
    List<String> faults = new ArrayList<>();
    int whole = 0;
    for (int i = 0; i < QUERIES; i++) {
      String query = queries.next();
      boolean ansi = random.nextBoolean();
      oracle.conf().set("spark.sql.ansi.enabled", ansi);
      spark.conf().set("spark.sql.ansi.enabled", ansi);
      spark.conf().set("spark.sql.adaptive.enabled", random.nextBoolean());
      spark.conf().set("spark.colstore.simd", random.nextInt(4) > 0);
      List<String> expected = outcome(oracle, query);
      assertThat(expected.getFirst())
          .as(query)
          .doesNotContain("UNRESOLVED", "SYNTAX", "UNSUPPORTED");
      for (int morselRows : List.of(1 << 16, 1 << (2 + random.nextInt(8)))) {
        spark.conf().set(Queries.MORSEL_ROWS, morselRows);
        List<String> actual = outcome(spark, query);
        if (!actual.equals(expected)) {
          faults.add(
              "%s (ansi=%s, morselRows=%s)\n  expected %s\n  but got  %s"
                  .formatted(
                      query, ansi, morselRows, apart(expected, actual), apart(actual, expected)));
        }
      }
      whole += spark.sql(query).queryExecution().sparkPlan() instanceof ColstoreExec ? 1 : 0;
    }
    assertThat(String.join("\n", faults)).as(tables).isEmpty();
    assertThat(whole).as("queries that were pushed whole").isGreaterThan(QUERIES * 2 / 3);
  }

  /** The types and the rows, or the error's condition. Which zero a tie gives is left open. */
  private static List<String> outcome(SparkSession spark, String query) {
    return switch (Outcome.of(spark, query, true)) {
      case Outcome.Failure(String condition, String messages) ->
          List.of(condition.isEmpty() ? messages : condition);
      case Outcome.Result(String types, List<String> rows) -> {
        Stream<String> plain = rows.stream().map(row -> row.replaceAll("-0\\.0\\b", "0.0"));
        yield Stream.concat(Stream.of(types), query.contains("ORDER BY") ? plain : plain.sorted())
            .toList();
      }
    };
  }

  /** A few lines from where the two first differ. */
  private static String apart(List<String> lines, List<String> others) {
    int same = Arrays.mismatch(lines.toArray(), others.toArray());
    return lines.size() + " lines: " + lines.stream().skip(same).limit(4).toList();
  }
}
