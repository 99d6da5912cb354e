package io.colstore.it.suite;

import static org.apache.spark.sql.functions.col;

import com.google.common.collect.Iterators;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.Table;
import io.trino.tpcds.column.Column;
import io.trino.tpcds.column.ColumnType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * TPC-DS from Trino's generator, with the 103 texts of Spark's tests jar.
 *
 * @param beside gives the scale and the directory
 */
public record TpcdsData(TpchData beside) implements Suite {
  private static final int FILES = 2;
  private static final Set<Integer> IN_TWO_PARTS = Set.of(14, 23, 24, 39);
  private static final Set<String> WITH_TIES = Set.of();

  @Override
  public Path path(String file) {
    return beside.path("tpcds").resolve(file);
  }

  @Override
  public Map<String, String> sortKeys() {
    return Table.getBaseTables().stream()
        .filter(table -> table != Table.DBGEN_VERSION)
        .collect(Collectors.toMap(Table::getName, table -> table.getColumns()[0].getName()));
  }

  @Override
  public Map<String, String> texts() {
    Map<String, String> texts = new LinkedHashMap<>();
    for (int number = 1; number <= 99; number++) {
      for (String part : IN_TWO_PARTS.contains(number) ? List.of("a", "b") : List.of("")) {
        texts.put(number + part, Suite.resource("/tpcds/q" + number + part + ".sql"));
      }
    }
    return texts;
  }

  @Override
  public String forDuckDb(String name, String text) {
    return text.replace('`', '"').replaceAll("(?i)\\b(returns|at)\\b", "\"$1\"");
  }

  @Override
  public boolean cutsThroughTies(String name) {
    return WITH_TIES.contains(name);
  }

  @Override
  public Dataset<Row> rows(SparkSession spark, String name) {
    StructType texts = new StructType();
    List<org.apache.spark.sql.Column> typed = new ArrayList<>();
    for (Column column : Table.getTable(name).getColumns()) {
      texts = texts.add(column.getName(), DataTypes.StringType);
      // The texts follow an older edition of the schema.
      typed.add(
          col(column.getName())
              .cast(type(column.getType()))
              .as(column.getName().replace("c_last_review_date_sk", "c_last_review_date")));
    }
    double scale = beside.scale();
    FlatMapFunction<Long, Row> rowsOfFile =
        file -> rows(Table.getTable(name), scale, file.intValue() + 1);
    return spark
        .range(0, FILES, 1, FILES)
        .flatMap(rowsOfFile, Encoders.row(texts))
        .select(typed.toArray(org.apache.spark.sql.Column[]::new));
  }

  private static Iterator<Row> rows(Table table, double scale, int file) {
    Session session =
        Session.getDefaultSession()
            .withScale(scale)
            .withTable(table)
            .withParallelism(FILES)
            .withChunkNumber(file);
    return Iterators.transform(
        Iterators.filter(
            Results.constructResults(table, session).iterator(), rows -> !rows.isEmpty()),
        rows -> RowFactory.create(rows.getFirst().toArray()));
  }

  private static DataType type(ColumnType type) {
    return switch (type.getBase()) {
      case IDENTIFIER, INTEGER -> DataTypes.IntegerType;
      case DATE -> DataTypes.DateType;
      case DECIMAL ->
          DataTypes.createDecimalType(
              type.getPrecision().orElseThrow(), type.getScale().orElseThrow());
      case VARCHAR, CHAR, TIME -> DataTypes.StringType;
    };
  }
}
