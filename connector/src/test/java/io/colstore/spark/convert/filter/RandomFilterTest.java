package io.colstore.spark.convert.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.Layout;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random conditions give Spark's own answers, with no filter left to Spark. */
class RandomFilterTest extends SparkTest {
  private static final int CONDITIONS = 40;
  private static final int BATCH = 10;

  /** Each column's values. Rows hold all but the last, so some literals occur nowhere. */
  private static final Map<String, List<String>> VALUES =
      new TreeMap<>(
          Map.of(
              "flag", List.of("true", "false", "true"),
              "tiny", List.of("-128Y", "0Y", "127Y", "5Y"),
              "big", List.of("-9223372036854775808L", "-1L", "40L", "9223372036854775807L", "41L"),
              "real", cast("FLOAT", "NaN", "-0.0", "0.0", "-Infinity", "0.1", "2.5"),
              "dbl", cast("DOUBLE", "NaN", "-0.0", "0.0", "Infinity", "-7.25", "1e-300"),
              "price", cast("DECIMAL(9,2)", "-0.01", "0", "19.99", "9999999.99", "20"),
              "wide", cast("DECIMAL(30,4)", "-1e25", "-0.0001", "3", "1e25", "0"),
              "day", cast("DATE", "0001-01-01", "1969-12-31", "2031-05-06", "2000-01-01"),
              "text", List.of("''", "'ab'", "'abc'", "'cab'", "'ÿb'", "'😀'", "'b'"),
              "bytes", List.of("X''", "X'00'", "X'7F00'", "X'FF'", "X'80'")));

  private final Random random = new Random(20_261);

  private static List<String> cast(String type, String... values) {
    return Arrays.stream(values).map(value -> "CAST('" + value + "' AS " + type + ")").toList();
  }

  @ParameterizedTest
  @EnumSource(Layout.class)
  void agreesWithSpark(Layout layout) {
    random.setSeed(20_261 + layout.name().hashCode());
    layout.configure(spark);
    Dataset<Row> data = data(layout == Layout.TINY_SEGMENTS ? 40 : 600).localCheckpoint();
    data.write().format("colstore").options(layout.properties(data.schema())).save(path);
    Dataset<Row> table = load();
    for (int done = 0; done < CONDITIONS; done += BATCH) {
      List<String> conditions = Stream.generate(() -> condition(3)).limit(BATCH).toList();
      // The oracle evaluates them as columns, where no filter can be pushed.
      List<Row> truths =
          data.selectExpr(
                  Stream.concat(conditions.stream(), Stream.of("id")).toArray(String[]::new))
              .collectAsList();
      for (int i = 0; i < BATCH; i++) {
        int column = i;
        Dataset<Row> found = table.where(conditions.get(i)).select("id");
        assertThat(found.collectAsList().stream().map(row -> row.getLong(0)))
            .as(conditions.get(i))
            .containsExactlyInAnyOrderElementsOf(
                truths.stream()
                    .filter(row -> Boolean.TRUE.equals(row.get(column)))
                    .map(row -> row.getLong(BATCH))
                    .toList());
        assertThat(Plans.sparkFilters(found)).as(conditions.get(i)).isFalse();
      }
    }
  }

  private Dataset<Row> data(int rows) {
    List<String> columns = new ArrayList<>(List.of("id"));
    VALUES.forEach(
        (name, values) ->
            columns.add(
                "array(NULL, %s)[pmod(hash(id, '%s'), %d)] AS %s"
                    .formatted(
                        String.join(", ", values.subList(0, values.size() - 1)),
                        name,
                        values.size(),
                        name)));
    return spark
        .range(rows)
        .selectExpr(columns.toArray(String[]::new))
        .selectExpr("*", "if(id % 7 = 0, NULL, struct(big, text, flag)) AS nest");
  }

  private String condition(int depth) {
    return switch (depth == 0 ? 3 : random.nextInt(4)) {
      case 0 -> "(" + condition(depth - 1) + " AND " + condition(depth - 1) + ")";
      case 1 -> "(" + condition(depth - 1) + " OR " + condition(depth - 1) + ")";
      case 2 -> "(NOT " + condition(depth - 1) + ")";
      default -> "(" + test() + ")";
    };
  }

  private String test() {
    String name = pick(List.copyOf(VALUES.keySet()));
    List<String> values = VALUES.get(name);
    boolean nested = List.of("big", "text", "flag").contains(name) && random.nextBoolean();
    String column = nested ? "nest." + name : name;
    String operator = pick(List.of(" = ", " <> ", " <=> ", " < ", " <= ", " > ", " >= "));
    if (name.equals("text") && random.nextBoolean()) {
      String function = pick(List.of("startswith", "endswith", "contains"));
      return function + "(" + column + ", " + pick(values) + ")";
    }
    return switch (random.nextInt(6)) {
      case 0 -> column + pick(List.of(" IS NULL", " IS NOT NULL"));
      case 1 ->
          Stream.generate(() -> random.nextInt(6) == 0 ? "NULL" : pick(values))
              .limit(1 + random.nextInt(4))
              .collect(Collectors.joining(", ", column + " IN (" + pick(values) + ", ", ")"));
      case 2 -> pick(values) + operator + column;
      default -> name.equals("flag") ? column : column + operator + pick(values);
    };
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
