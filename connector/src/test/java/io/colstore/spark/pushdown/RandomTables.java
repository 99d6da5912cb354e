package io.colstore.spark.pushdown;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.pushdown.Selection.Column;
import io.colstore.spark.pushdown.Selection.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;

/**
 * A large table {@code f} and two small ones, {@code d} and {@code e}, with the same columns: as
 * colstore tables in a random layout in two sessions, and as Parquet in a third. At times all three
 * read {@code e} from Parquet.
 */
final class RandomTables {

  /**
   * Each column's values, beside the unique {@code id}. Doubles add exactly, so that no sum depends
   * on the order of rows.
   */
  private static final Map<String, List<String>> VALUES =
      new TreeMap<>(
          Map.of(
              "i INT", List.of("0", "1", "2", "3", "-1", "7", "100", "-40"),
              "k BIGINT", List.of("0", "1", "2", "3", "5", "4294967297", "-9223372036854775808"),
              "huge BIGINT", List.of("1", "2", "3", "4611686018427387904", "9223372036854775807"),
              "x DOUBLE", List.of("'0.0'", "'-0.0'", "0.25", "-8", "3.5", "'NaN'", "'Infinity'"),
              "p DECIMAL(7,2)", List.of("0", "0.05", "-0.05", "19.99", "99999.99", "1"),
              "w DECIMAL(27,6)", List.of("0", "0.000001", "1", "-2.5", "123456789012345678901.5"),
              "s STRING",
                  List.of("''", "'a'", "'ab'", "'B'", "'žluť'", "'a long text, to the end'"),
              "t DATE", List.of("'1969-12-31'", "'2000-02-29'", "'2024-01-01'", "'2024-07-15'"),
              "b BOOLEAN", List.of("true", "false")));

  private static final List<Column> COLUMNS =
      List.of(
          new Column("id", Kind.SMALL, true),
          new Column("i", Kind.SMALL),
          new Column("k", Kind.LARGE),
          new Column("huge", Kind.LARGE),
          new Column("x", Kind.DOUBLE),
          new Column("p", Kind.DECIMAL),
          new Column("w", Kind.DECIMAL),
          new Column("s", Kind.STRING),
          new Column("t", Kind.DATE),
          new Column("b", Kind.BOOLEAN));

  private final Random random;
  private final SparkSession colstore;
  private final SparkSession jarAlone;
  private final SparkSession oracle;
  private final List<String> log = new ArrayList<>();

  RandomTables(Random random, SparkSession colstore, SparkSession jarAlone, SparkSession oracle) {
    this.jarAlone = jarAlone;
    this.random = random;
    this.colstore = colstore;
    this.oracle = oracle;
  }

  /** Makes the three. */
  List<Selection> create(Path directory) {
    return List.of(
        create("f", pick(List.of(60, 60, 300, 300, 5000)), directory),
        create("d", pick(List.of(1, 12, 12, 40)), directory),
        create("e", pick(List.of(0, 5, 25, 25, 25)), directory));
  }

  /** The statements that made them. */
  String statements() {
    return String.join("\n", log);
  }

  private Selection create(String name, int rows, Path directory) {
    String columns = VALUES.keySet().stream().map(this::column).collect(Collectors.joining(", "));
    String files = directory.resolve(name).toString();
    oracle
        .sql("SELECT id, %s FROM range(0, %s, 1, 1)".formatted(columns, rows))
        .write()
        .parquet(files);
    Dataset<Row> source = colstore.read().parquet(files);
    Map<String, String> layout = new TreeMap<>(Map.of("autoMerge", "false", "deltaRows", "20"));
    layout.put("segmentRows", "" + Math.max(3, rows / pick(List.of(1, 3, 7))));
    if (random.nextInt(3) > 0) {
      layout.put("sortKey", pick(List.of("id", "id", "k", "i, id", "s", "x", "t")));
    }
    if (random.nextBoolean()) {
      layout.put("index", pick(List.of("id", "k, s", "i, x")));
    }
    run("DROP TABLE IF EXISTS " + name);
    run(
        layout.entrySet().stream()
            .map(entry -> "'%s' = '%s'".formatted(entry.getKey(), entry.getValue()))
            .collect(
                Collectors.joining(
                    ", ",
                    "CREATE TABLE %s (%s) USING colstore TBLPROPERTIES ("
                        .formatted(name, source.schema().toDDL()),
                    ")")));
    source.createOrReplaceTempView("source");
    // One run; or two that overlap; or a run and a delta.
    String first = pick(List.of("true", "id % 2 = 0", "id >= 15"));
    run("INSERT INTO %s SELECT * FROM source WHERE %s".formatted(name, first));
    run("INSERT INTO %s SELECT * FROM source WHERE NOT (%s)".formatted(name, first));
    String deleted = pick(List.of("false", "false", "id IN (0, 3, 16)", "i <=> 1"));
    run("DELETE FROM %s WHERE %s".formatted(name, deleted));
    oracle.read().parquet(files).where("NOT (" + deleted + ")").createOrReplaceTempView(name);
    String location =
        colstore
            .sql("DESCRIBE EXTENDED " + name)
            .where("col_name = 'Location'")
            .first()
            .getString(1);
    jarAlone.read().format("colstore").load(location).createOrReplaceTempView(name);
    if (name.equals("e") && random.nextInt(3) == 0) {
      log.add("-- The queries read e from Parquet.");
      for (SparkSession spark : List.of(colstore, jarAlone)) {
        spark.read().parquet(files).where("NOT (" + deleted + ")").createOrReplaceTempView(name);
      }
    }
    return new Selection(name, COLUMNS, rows, 0);
  }

  /** Some of the column's values: with NULLs or without, even or skewed. */
  private String column(String declaration) {
    String[] nameAndType = declaration.split(" ", 2);
    List<String> values = new ArrayList<>(requireNonNull(VALUES.get(declaration)));
    Collections.shuffle(values, random);
    if (random.nextBoolean()) {
      values.removeLast();
    }
    if (random.nextInt(3) > 0) {
      values.add("NULL");
    }
    if (random.nextInt(3) == 0) {
      values.addAll(Collections.nCopies(20, pick(values)));
    }
    return "array(%s)[pmod(hash(id, %s), %s)] AS %s"
        .formatted(
            values.stream()
                .map(value -> "CAST(%s AS %s)".formatted(value, nameAndType[1]))
                .collect(Collectors.joining(", ")),
            random.nextInt(),
            values.size(),
            nameAndType[0]);
  }

  private void run(String statement) {
    log.add(statement);
    colstore.sql(statement);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
