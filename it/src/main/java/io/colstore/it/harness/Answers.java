package io.colstore.it.harness;

import static java.util.stream.Collectors.joining;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.xxhash64;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Compares answers, in any order of rows. */
public final class Answers {
  /** How far the order of the rows may move a sum of doubles. */
  private static final double RELATIVE_ERROR = 1e-9;

  private Answers() {}

  /** Throws {@link WrongAnswer} unless both lists hold the same rows, each equally often. */
  public static void requireSame(String what, List<Row> left, List<Row> right) {
    if (left.size() != right.size()) {
      throw differ(what, left.size() + " rows", right.size() + " rows");
    }
    List<String> lefts = left.stream().map(Answers::spell).sorted().toList();
    List<String> rights = right.stream().map(Answers::spell).sorted().toList();
    for (int i = 0; i < lefts.size(); i++) {
      if (!lefts.get(i).equals(rights.get(i))) {
        throw differ(what, lefts.get(i), rights.get(i));
      }
    }
  }

  /**
   * As {@link #requireSame}, but numbers of any types are compared by value. Doubles may differ in
   * their last digits, and stand for the decimals that they round to, since DuckDB divides decimals
   * as doubles.
   */
  public static void requireClose(
      String what, List<List<@Nullable Object>> left, List<List<@Nullable Object>> right) {
    if (left.size() != right.size()) {
      throw differ(what, left.size() + " rows", right.size() + " rows");
    }
    // Numbers that may differ cannot be sorted by, so rows are paired among those with equal text.
    Map<List<String>, List<List<@Nullable Object>>> unmatched =
        right.stream()
            .collect(
                Collectors.groupingBy(Answers::texts, Collectors.toCollection(ArrayList::new)));
    for (List<@Nullable Object> row : left) {
      List<List<@Nullable Object>> others = unmatched.getOrDefault(texts(row), List.of());
      List<@Nullable Object> match =
          others.stream()
              .filter(
                  other ->
                      IntStream.range(0, row.size())
                          .allMatch(i -> isClose(row.get(i), other.get(i))))
              .findFirst()
              .orElseThrow(
                  () ->
                      differ(
                          what,
                          row.toString(),
                          others.isEmpty() ? "no such row" : others.getFirst().toString()));
      others.remove(match);
    }
  }

  private static List<String> texts(List<@Nullable Object> row) {
    return row.stream().map(cell -> cell instanceof Number ? "" : spell(cell)).toList();
  }

  private static boolean isClose(@Nullable Object left, @Nullable Object right) {
    if (!(left instanceof Number a && right instanceof Number b) || a.equals(b)) {
      return true;
    }
    if (!(a instanceof Double || b instanceof Double)) {
      return new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString())) == 0;
    }
    double rounding =
        Stream.of(a, b)
            .mapToDouble(
                each -> each instanceof BigDecimal decimal ? decimal.ulp().doubleValue() : 0)
            .sum();
    return Math.abs(a.doubleValue() - b.doubleValue())
        <= rounding + RELATIVE_ERROR * Math.abs(a.doubleValue());
  }

  /**
   * The check of {@link #requireSame} for tables too large to collect, by row count and a sum of
   * row hashes.
   */
  public static void requireSameTable(String what, Dataset<Row> left, Dataset<Row> right) {
    requireSame(what, digest(left), digest(right));
  }

  private static List<Row> digest(Dataset<Row> table) {
    return table
        .select(xxhash64(col("*")).as("hash"))
        .selectExpr("count(*)", "sum(hash >> 32)", "sum(hash & 4294967295)")
        .collectAsList();
  }

  private static WrongAnswer differ(String what, String left, String right) {
    return new WrongAnswer("The answers differ (" + what + "): " + left + " against " + right);
  }

  /** Text that is equal for equal values, which {@code toString} is not for bytes and maps. */
  public static String spell(@Nullable Object value) {
    return switch (value) {
      case null -> "NULL";
      case String text -> '"' + text.replace("\"", "\"\"") + '"';
      case byte[] bytes -> "0x" + HexFormat.of().formatHex(bytes);
      case Row row -> spell(row.toSeq());
      case scala.Tuple2<?, ?> entry -> spell(entry._1()) + ": " + spell(entry._2());
      case scala.collection.Map<?, ?> map ->
          spellEach(map).sorted().collect(joining(", ", "{", "}"));
      case scala.collection.Seq<?> items -> spellEach(items).collect(joining(", ", "[", "]"));
      default -> value.toString();
    };
  }

  private static Stream<String> spellEach(scala.collection.Iterable<?> items) {
    return CollectionConverters.asJavaCollection(items).stream().map(Answers::spell);
  }
}
