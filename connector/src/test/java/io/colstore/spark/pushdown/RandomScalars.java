package io.colstore.spark.pushdown;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.pushdown.Selection.Column;
import io.colstore.spark.pushdown.Selection.Kind;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Random expressions over some columns. In a template, {@code {KIND}} stands for a value of that
 * kind, {@code {T}} for one of the kind that is made, and {@code {A}} for one of a kind that is
 * chosen for the template.
 *
 * @param subqueries makes a subquery of a kind, or null where there can be none
 */
record RandomScalars(
    Random random, List<Column> columns, Function<Kind, @Nullable String> subqueries) {
  private static final Pattern HOLE = Pattern.compile("\\{(\\w+)}");

  private static final Map<Kind, List<String>> CONSTANTS =
      Map.of(
          Kind.SMALL, List.of("0", "1", "2", "7", "CAST(NULL AS INT)"),
          Kind.LARGE, List.of("1L", "5L", "4294967297", "CAST(NULL AS BIGINT)"),
          Kind.DOUBLE, List.of("0D", "0.25D", "double('NaN')", "CAST(NULL AS DOUBLE)"),
          Kind.RATIO, List.of("0.1D", "2D"),
          Kind.DECIMAL, List.of("0.05", "1.0", "19.99", "CAST(NULL AS DECIMAL(7,2))"),
          Kind.STRING, List.of("''", "'a'", "'web'", "CAST(NULL AS STRING)"),
          Kind.DATE, List.of("DATE '2024-01-01'", "CAST(NULL AS DATE)"),
          Kind.BOOLEAN, List.of("true", "true", "false", "CAST(NULL AS BOOLEAN)"));

  private static final List<String> OF_ANY_KIND =
      List.of(
          "coalesce({T}, {T})",
          "if({BOOLEAN}, {T}, {T})",
          "CASE WHEN {BOOLEAN} THEN {T} END",
          "coalesce({T}, {T})",
          "if({BOOLEAN}, {T}, {T})",
          "array({T}, {T})[1]",
          "get(filter(array({T}, {T}), e -> e IS NOT NULL), 0)");

  /** Some would fail but for their guard. */
  private static final Map<Kind, List<String>> FUNCTIONS =
      Map.of(
          Kind.SMALL,
              List.of(
                  "({T} + {T})",
                  "({T} % 3)",
                  "(- {T})",
                  "abs({T})",
                  "month({DATE})",
                  "length({STRING})",
                  "int({BOOLEAN})",
                  "(100 DIV nullif({T}, 0))",
                  "bit_count({LARGE})",
                  "CASE WHEN {STRING} RLIKE '^a' THEN instr({STRING}, 'b') END",
                  "size(split({STRING}, ' '))"),
          Kind.LARGE, List.of("bigint({SMALL})", "({T} DIV 2)", "try_add({T}, {T})"),
          Kind.DOUBLE, List.of("({T} + {T})", "({T} * 2)", "(- {T})", "double({SMALL})"),
          Kind.RATIO, List.of("({SMALL} / 10)", "{DOUBLE}", "try_divide({T}, {DOUBLE})"),
          Kind.DECIMAL, List.of("({T} + {T})", "({T} * 2)", "(1 - {T})", "round({T}, 1)"),
          Kind.STRING,
              List.of(
                  "substring({T}, 1, 1)",
                  "({T} || {T})",
                  "upper({T})",
                  "string({SMALL})",
                  "reverse({T})",
                  "lower({T})",
                  "regexp_replace({T}, 'a(.)', '$1')"),
          Kind.DATE, List.of("date_add({T}, 40)", "trunc({T}, 'year')"),
          Kind.BOOLEAN,
              List.of(
                  "({A} <= {A})",
                  "({A} > {A})",
                  "({A} <> {A})",
                  "({A} = {A})",
                  "NOT ({A} <=> {A})",
                  "({A} IS NULL)",
                  "({A} IS NOT NULL)",
                  "({T} OR {T})",
                  "({T} OR {T})",
                  "({T} AND {T})",
                  "({SMALL} IN (0, 1, 2, 7))",
                  "({SMALL} BETWEEN 0 AND 250)",
                  "({SMALL} < 30)",
                  "({LARGE} >= 1)",
                  "({DOUBLE} >= 0)",
                  "({STRING} LIKE '%a%')",
                  "({STRING} NOT LIKE 'a%')",
                  "(year({DATE}) >= 2000)"));

  private static final Map<Kind, List<String>> MEASURES =
      Map.of(
          Kind.SMALL,
              List.of(
                  "count(*)",
                  "count(?{A})",
                  "count(DISTINCT {A})",
                  "sum(?{T})",
                  "count(?{A}, {SMALL})",
                  "count_if({BOOLEAN})",
                  "size(collect_list(?{A}))",
                  "size(collect_set({STRING}))",
                  "approx_count_distinct({SMALL})"),
          Kind.LARGE, List.of("bit_or({T})"),
          Kind.DOUBLE, List.of("sum(?{T})"),
          Kind.RATIO,
              List.of(
                  "avg(?{SMALL})",
                  "avg(?{DOUBLE})",
                  "median({SMALL})",
                  "percentile(?{SMALL}, 0.3)"),
          Kind.DECIMAL, List.of("sum(?{T})", "avg(?{T})", "try_sum({T})"),
          Kind.STRING, List.of(),
          Kind.DATE, List.of(),
          Kind.BOOLEAN,
              List.of("bool_and({T})", "(first({A}, true) IS NULL)", "(max_by(1, {A}) IS NULL)"));

  /** These overflow or divide by zero for some rows. */
  private static final List<String> FAILING =
      List.of(
          "sum(abs({LARGE} DIV 2))",
          "sum(100 DIV {SMALL})",
          "max({LARGE} + 1)",
          "min(int({LARGE}))",
          "max({DECIMAL} * 123456789012345678901234567890.5)");

  /** Most often that of a column. */
  Kind kind() {
    return random.nextInt(8) == 0 ? pick(List.of(Kind.values())) : pick(columns).kind();
  }

  Column value() {
    return value(kind());
  }

  Column value(Kind kind) {
    return value(kind, 2);
  }

  String condition() {
    String subquery = random.nextInt(4) == 0 ? subqueries.apply(Kind.BOOLEAN) : null;
    return subquery != null ? subquery : fill(pick(of(FUNCTIONS, Kind.BOOLEAN)), Kind.BOOLEAN, 1);
  }

  Column measure() {
    return measure(random.nextBoolean() ? Kind.SMALL : kind());
  }

  /** An aggregate function. In its template, {@code ?} is where DISTINCT may stand. */
  Column measure(Kind kind) {
    List<String> own = of(MEASURES, kind);
    String template =
        pick(own.isEmpty() || random.nextInt(3) == 0 ? List.of("min(?{T})", "max(?{T})") : own)
            .replace("?", random.nextInt(4) == 0 ? "DISTINCT " : "");
    boolean isCall = !template.startsWith("(") && !template.startsWith("size");
    String filter =
        isCall && random.nextInt(6) == 0 ? " FILTER (WHERE " + without().condition() + ")" : "";
    return new Column(fill(template, kind, 1) + filter, kind);
  }

  /** An aggregate function that a window takes. */
  Column windowMeasure() {
    Kind kind = kind();
    boolean adds = kind == Kind.SMALL || kind == Kind.DOUBLE || kind == Kind.DECIMAL;
    String name = pick(adds ? List.of("sum", "sum", "avg", "min") : List.of("count", "min", "max"));
    if (kind == Kind.SMALL && random.nextInt(4) == 0) {
      // It has no kernel.
      return new Column(fill("bit_xor({T})", kind, 0), kind);
    }
    Kind result =
        name.equals("count")
            ? Kind.SMALL
            : name.equals("avg") && kind != Kind.DECIMAL ? Kind.RATIO : kind;
    return new Column(fill(name + "({T})", kind, 0), result);
  }

  String failingMeasure() {
    return fill(pick(FAILING), Kind.SMALL, 0);
  }

  /** The same with no subqueries. */
  RandomScalars without() {
    return new RandomScalars(random, columns, _ -> null);
  }

  private Column value(Kind kind, int depth) {
    List<Column> fitting = columns.stream().filter(column -> column.kind() == kind).toList();
    int choice = random.nextInt(20);
    String subquery = choice < 2 ? subqueries.apply(kind) : null;
    if (subquery != null) {
      return new Column(subquery, kind);
    }
    if (depth > 0 && (choice >= 15 || (choice > 3 && fitting.isEmpty()))) {
      List<String> templates = random.nextInt(3) == 0 ? OF_ANY_KIND : of(FUNCTIONS, kind);
      return new Column("(" + fill(pick(templates), kind, depth - 1) + ")", kind);
    }
    return choice == 2 || choice == 3 || fitting.isEmpty()
        ? new Column(pick(of(CONSTANTS, kind)), kind)
        : pick(fitting);
  }

  private String fill(String template, Kind own, int depth) {
    Kind any = kind();
    return HOLE.matcher(template)
        .replaceAll(
            hole -> {
              Kind kind =
                  switch (hole.group(1)) {
                    case "T" -> own;
                    case "A" -> any;
                    default -> Kind.valueOf(hole.group(1));
                  };
              return Matcher.quoteReplacement(value(kind, depth).sql());
            });
  }

  private static List<String> of(Map<Kind, List<String>> templates, Kind kind) {
    return requireNonNull(templates.get(kind));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
