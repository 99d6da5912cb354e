package io.colstore.spark.testing;

import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.store.format.definition.ColumnList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The ways to store a table that must all give the same answers. */
public enum Layout {
  DEFAULT,
  TINY_SEGMENTS,
  SORTED_AND_INDEXED,
  SCALAR_KERNELS;

  private static final Pattern BARE_CREATE =
      Pattern.compile("CREATE TABLE \\S+ \\((.*)\\) USING colstore", Pattern.DOTALL);
  private static final Pattern PLAIN_TYPE =
      Pattern.compile("boolean|\\w*int|float|double|decimal.*|string|binary|date|timestamp\\w*");

  public void configure(SparkSession spark) {
    spark.conf().set("spark.colstore.simd", this != SCALAR_KERNELS);
    // Otherwise the driver would answer for tables this small, and no task would read them.
    spark.conf().set("spark.colstore.pushdown", this == SCALAR_KERNELS ? "scan" : "all");
    if (this == TINY_SEGMENTS) {
      spark.conf().set(StoreQueries.MORSEL_ROWS, 1);
    }
  }

  /** The table properties for these columns. */
  public Map<String, String> properties(StructType columns) {
    List<String> plain =
        Arrays.stream(columns.fields())
            .filter(field -> PLAIN_TYPE.matcher(field.dataType().simpleString()).matches())
            .map(StructField::name)
            .toList();
    return switch (this) {
      case DEFAULT -> Map.of();
      case TINY_SEGMENTS -> Map.of("segmentRows", "2", "deltaRows", "0");
      case SCALAR_KERNELS -> Map.of("deltaRows", "0");
      case SORTED_AND_INDEXED ->
          Map.of(
              "segmentRows",
              "5",
              "deltaRows",
              "0",
              "sortKey",
              ColumnList.format(plain.reversed().stream().limit(2).toList()),
              "index",
              ColumnList.format(plain));
    };
  }

  /** Gives this layout to a CREATE TABLE that ends in {@code USING colstore}. */
  String rewrite(String statement) {
    Matcher create = BARE_CREATE.matcher(statement);
    if (this == DEFAULT || !create.matches()) {
      return statement;
    }
    return properties(StructType.fromDDL(create.group(1))).entrySet().stream()
        .map(property -> "'%s' = '%s'".formatted(property.getKey(), property.getValue()))
        .collect(Collectors.joining(", ", statement + " TBLPROPERTIES (", ")"));
  }
}
