package io.colstore.spark.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.classic.SparkSession;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;

/**
 * Runs SQL cases in a set-up, against Parquet in the default catalog and their stated outcomes.
 *
 * @param variants in how many layouts at most
 */
public record CaseRunner(SetUp setUp, int variants) {
  private record Variant(Layout layout, boolean ansi) {}

  /** No layout bears on ANSI mode, so the two are crossed only in part. */
  private static final List<Variant> VARIANTS =
      List.of(
          new Variant(Layout.DEFAULT, true),
          new Variant(Layout.TINY_SEGMENTS, false),
          new Variant(Layout.SORTED_AND_INDEXED, true),
          new Variant(Layout.SCALAR_KERNELS, false));

  /** The run on another Spark takes only the first few. */
  private static final int VARIANT_COUNT = Integer.getInteger("colstore.layouts", VARIANTS.size());

  private record OracleRun(SqlCase sqlCase, boolean ansi) {}

  /** What Parquet gave, which is the same for every set-up. */
  private static final Map<OracleRun, List<Outcome>> ORACLE = new HashMap<>();

  /** In every layout. */
  public CaseRunner(SetUp setUp) {
    this(setUp, VARIANTS.size());
  }

  /** One test for each case in each {@code cases/NAME.sql}. */
  public Stream<DynamicNode> files(String... names) {
    return Stream.of(names).map(name -> DynamicContainer.dynamicContainer(name, tests(name)));
  }

  private Stream<DynamicTest> tests(String name) {
    List<SqlCase> cases = SqlCase.read(Path.of("src/test/resources/cases", name + ".sql"));
    assertThat(cases).isNotEmpty();
    return cases.stream().map(each -> DynamicTest.dynamicTest(each.title(), () -> run(each)));
  }

  private void run(SqlCase sqlCase) {
    for (Variant variant : VARIANTS.subList(0, Math.min(variants, VARIANT_COUNT))) {
      SparkSession spark = Sessions.fresh(setUp);
      variant.layout().configure(spark);
      List<Outcome> actual = outcomes(spark, sqlCase, variant.ansi(), variant.layout()::rewrite);
      for (int i = 0; i < actual.size(); i++) {
        SqlCase.Step step = sqlCase.steps().get(i);
        String label = sqlCase.title() + ", " + variant + ": " + step.sql();
        checkStated(label, step, variant.ansi(), actual.get(i));
        if (sqlCase.hasOracle()) {
          List<Outcome> expected =
              ORACLE.computeIfAbsent(
                  new OracleRun(sqlCase, variant.ansi()), CaseRunner::overParquet);
          checkSame(label, expected.get(i), actual.get(i));
        }
      }
    }
  }

  private static List<Outcome> overParquet(OracleRun run) {
    return outcomes(
        Sessions.fresh("spark_catalog"),
        run.sqlCase(),
        run.ansi(),
        sql -> sql.replace("USING colstore", "USING parquet"));
  }

  private static List<Outcome> outcomes(
      SparkSession spark, SqlCase sqlCase, boolean ansi, UnaryOperator<String> rewrite) {
    spark.conf().set("spark.sql.ansi.enabled", ansi);
    return sqlCase.steps().stream()
        .map(step -> Outcome.of(spark, rewrite.apply(step.sql()), step.hasRows()))
        .toList();
  }

  private static void checkSame(String label, Outcome expected, Outcome actual) {
    if (expected instanceof Outcome.Failure wanted && actual instanceof Outcome.Failure got) {
      assertThat(got.condition()).as(label).isEqualTo(wanted.condition());
    } else {
      assertThat(actual).as(label).isEqualTo(expected);
    }
  }

  private static void checkStated(String label, SqlCase.Step step, boolean ansi, Outcome actual) {
    String first = step.stated().isEmpty() ? "" : step.stated().getFirst();
    boolean ansiError = first.startsWith("error if ANSI: ");
    if (first.startsWith("error: ") || (ansi && ansiError)) {
      assertThat(actual).as(label).isInstanceOf(Outcome.Failure.class);
      assertThat(((Outcome.Failure) actual).messages())
          .as(label)
          .containsIgnoringCase(first.substring(first.indexOf(": ") + 2));
      return;
    }
    assertThat(actual).as("%s gave %s", label, actual).isInstanceOf(Outcome.Result.class);
    if (!first.isEmpty() && !ansiError) {
      List<String> rows = first.equals("(no rows)") ? List.of() : step.stated();
      assertThat(((Outcome.Result) actual).rows())
          .as(label)
          .isEqualTo(step.sql().contains("ORDER BY") ? rows : rows.stream().sorted().toList());
    }
  }
}
