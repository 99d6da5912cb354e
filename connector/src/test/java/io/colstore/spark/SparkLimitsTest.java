package io.colstore.spark;

import static io.colstore.store.data.type.Schema.MAX_DEPTH;
import static io.colstore.store.data.type.Schema.MAX_FIELDS;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.engine.expression.Call;
import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.data.vector.RowSizeLimits;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both sides of each stated limit. {@code -Dcolstore.long=true} adds the cases that take long. */
class SparkLimitsTest extends SparkTest {
  private static final boolean LONG_FORM = Boolean.getBoolean("colstore.long");
  private static final int MB = 1 << 20;

  @Override
  protected String catalog() {
    return "colstore";
  }

  private void append(Dataset<Row> rows, Map<String, String> options) {
    rows.write()
        .format("colstore")
        .option("autoMerge", false)
        .options(options)
        .mode("append")
        .save(path);
  }

  private String table() {
    return "colstore.`" + path + "`";
  }

  private List<String> kinds() {
    return rows(sql("SELECT DISTINCT kind FROM " + table() + ".segments"));
  }

  private void merge() {
    sql("CALL colstore.system.merge('%s', true)".formatted(path));
    assertThat(kinds()).containsExactly("main");
  }

  /** Leaves the rows twice in the table: merged into main, and in the delta. */
  private void inDeltaAndMain(Dataset<Row> rows, Map<String, String> options) {
    append(rows, options);
    merge();
    append(rows, options);
    assertThat(kinds()).containsExactly("delta", "main");
  }

  private static StructType columns(int count, DataType type) {
    return new StructType(
        IntStream.range(0, count)
            .mapToObj(i -> DataTypes.createStructField("c" + i, type, true))
            .toArray(StructField[]::new));
  }

  @Test
  void manyColumns() {
    int count = 5000;
    // Compiling for so many columns would take most of the time.
    spark.conf().set("spark.sql.codegen.factoryMode", LONG_FORM ? "FALLBACK" : "NO_CODEGEN");
    Row row = RowFactory.create(LongStream.range(0, count).boxed().toArray());
    append(spark.createDataFrame(List.of(), columns(count / 2, DataTypes.IntegerType)), Map.of());
    inDeltaAndMain(
        spark.createDataFrame(List.of(row), columns(count, DataTypes.LongType)),
        Map.of("mergeSchema", "true"));
    assertThat(load().where("c%d = %1$d".formatted(count - 1)).collectAsList())
        .containsExactly(row, row);
    if (LONG_FORM) {
      sql("UPDATE %s SET c0 = c1 + 6".formatted(table()));
      sql(
          "ALTER TABLE %s ADD COLUMNS (%s)"
              .formatted(table(), columns(count, DataTypes.IntegerType).toDDL().replace("c", "d")));
      assertThat(rows(load().select("c0", "c2", "d" + (count - 1))))
          .containsExactly("7 | 2 | NULL", "7 | 2 | NULL");
    }
  }

  @Test
  void tooManyColumns() {
    StructType schema = new StructType().add("s", columns(MAX_FIELDS, DataTypes.IntegerType));
    assertRefused(
        () -> append(spark.createDataFrame(List.of(), schema), Map.of()), "at most 100000 columns");
  }

  private Dataset<Row> nested(int depth) {
    DataType type = DataTypes.IntegerType;
    Object value = 42;
    for (int level = 0; level < depth; level++) {
      type = new StructType().add("f", type);
      value = RowFactory.create(value);
    }
    return spark.createDataFrame(List.of((Row) value), (StructType) type);
  }

  @Test
  void deepNesting() {
    assertRefused(() -> append(nested(MAX_DEPTH + 1), Map.of()), "more than 200 levels");
    inDeltaAndMain(nested(MAX_DEPTH), Map.of());
    spark.conf().set("spark.colstore.pushdown", "scan");
    // Spark itself runs out of stack when it makes a Row this deep.
    String json = "{\"f\":".repeat(MAX_DEPTH - 1) + 42 + "}".repeat(MAX_DEPTH - 1);
    assertThat(rows(load().selectExpr("to_json(f)"))).containsExactly(json, json);
  }

  @Test
  void longInList() {
    int count = LONG_FORM ? 1_000_000 : 100_000;
    spark.conf().set("spark.sql.dataFrameQueryContext.enabled", false);
    inDeltaAndMain(
        sql("SELECT id, 'v' || id AS s FROM range(30000)"),
        Map.of("index", "s", "segmentRows", "1000", "deltaRows", "30000"));
    for (String column : LONG_FORM ? List.of("id", "s") : List.of("id")) {
      Object[] thirds =
          LongStream.range(0, count)
              .mapToObj(i -> column.equals("s") ? "v" + 3 * i : (Object) (3 * i))
              .toArray();
      Dataset<Row> found = load().where(col(column).isin(thirds));
      assertThat(found.collectAsList()).hasSize(20_000);
      assertThat(Plans.nodes(found, FilterExec.class)).isEmpty();
    }
  }

  /** Each level decides for one key, and leaves the greater ones to the levels within. */
  private static Column alternating(int depth) {
    Column where = col("n").equalTo(depth);
    for (int k = depth - 1; k >= 0; k--) {
      Column column = col(k % 3 == 0 ? "n" : "k");
      where = k % 2 == 0 ? column.equalTo(k).or(where) : column.notEqual(k).and(where);
    }
    return where;
  }

  @Test
  void tooDeepConditionsStayWithSpark() {
    inDeltaAndMain(sql("SELECT id AS k, id AS n FROM range(1000)"), Map.of());
    spark.conf().set("spark.colstore.pushdown", "scan");
    for (int depth : List.of(100, 102)) {
      Dataset<Row> found = load().where(alternating(depth));
      assertThat(found.collectAsList()).hasSize(depth + 2).allMatch(row -> row.getLong(0) % 2 == 0);
      assertThat(Plans.sparkFilters(found)).isEqualTo(depth > 100);
    }
    spark.conf().set("spark.colstore.pushdown", "all");
    assertThat(load().where(alternating(102)).count()).isEqualTo(104);
    // As deep an expression as the store computes, and then a deeper one, both in tasks.
    spark.conf().set(StoreQueries.MORSEL_ROWS, 1);
    for (int depth : List.of(Call.MAX_DEPTH - 2, Call.MAX_DEPTH + 2)) {
      assertThat(rows(load().selectExpr("max(k" + " + n".repeat(depth) + ")")))
          .containsExactly("" + 999 * (depth + 1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {490, 600})
  void longChainsOfOr(int length) {
    append(sql("SELECT id AS k FROM range(1000)"), Map.of());
    String chain =
        IntStream.range(0, length).mapToObj(k -> "k = " + k).collect(Collectors.joining(" OR "));
    assertThat(load().where(chain).count()).isEqualTo(length);
    Row bounds = sql("CALL colstore.system.estimate('%s', '%s')".formatted(path, chain)).first();
    assertThat((long) length).isBetween(bounds.getLong(0), bounds.getLong(1));
    sql("DELETE FROM %s WHERE %s".formatted(table(), chain));
    assertThat(load().count()).isEqualTo(1000 - length);
  }

  /** Strings of a length that is a multiple of 32, in one task. */
  private Dataset<Row> texts(int from, int count, int length) {
    return sql(
        "SELECT k, repeat(md5(string(k)), %d) AS s FROM (SELECT %d + id * 7919 %% %d AS k FROM range(0, %3$d, 1, 1))"
            .formatted(length / 32, from, count));
  }

  private void assertTexts(long count, long bytes) {
    assertThat(
            rows(
                sql(
                    "SELECT count(DISTINCT k), sum(n) FROM (SELECT k, octet_length(s) AS n FROM %s WHERE s = repeat(md5(string(k)), int(octet_length(s) / 32)))"
                        .formatted(table()))))
        .containsExactly(count + " | " + bytes);
  }

  @Test
  void largeValues() {
    int large = LONG_FORM ? RowSizeLimits.MAX_VALUE_BYTES : 100 * MB;
    append(texts(0, 1, 8 * MB).union(texts(2, 1, 32)), Map.of("sortKey", "k"));
    append(texts(1, 1, large), Map.of());
    assertThat(kinds()).containsExactly("delta", "main");
    if (LONG_FORM) {
      assertTexts(3, large + 8L * MB + 32);
    }
    merge();
    assertTexts(3, large + 8L * MB + 32);
  }

  @Test
  void tooLargeValues() {
    append(texts(0, 1, 32), Map.of());
    assertRefused(
        () -> append(texts(1, 1, RowSizeLimits.MAX_VALUE_BYTES + 32), Map.of()), "`s`", "256 MB");
  }

  @ParameterizedTest
  @ValueSource(ints = {1024, 100 * MB})
  @EnabledIfSystemProperty(named = "colstore.long", matches = "true")
  void overTwoGigabytesOfStringsInOneTask(int length) {
    int count = (int) (2200L * MB / length);
    append(texts(0, count, length), Map.of("sortKey", "k"));
    assertTexts(count, 2200L * MB);
    merge();
    assertTexts(count, 2200L * MB);
  }
}
