package io.colstore.it.harness;

import static java.util.stream.Collectors.joining;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.xxhash64;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Compares answers exactly, in any order of rows. */
public final class Answers {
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

  /** The same check for tables too large to collect, by row count and a sum of row hashes. */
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
