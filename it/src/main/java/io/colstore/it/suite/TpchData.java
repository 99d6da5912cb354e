package io.colstore.it.suite;

import com.google.common.collect.Iterators;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** TPC-H tables at one scale, from Trino's generator, kept as Parquet under a directory. */
public record TpchData(Path directory, double scale) implements Suite {
  /** Each table, and the columns of its primary key. */
  private static final Map<String, String> PRIMARY_KEYS =
      Map.of(
          "region", "r_regionkey",
          "nation", "n_nationkey",
          "supplier", "s_suppkey",
          "customer", "c_custkey",
          "part", "p_partkey",
          "partsupp", "ps_partkey,ps_suppkey",
          "orders", "o_orderkey",
          "lineitem", "l_orderkey,l_linenumber");

  /** The same place at another scale. */
  public TpchData times(double factor) {
    return new TpchData(directory, scale * factor);
  }

  /** The scale in words, such as "scale 0.1". */
  public String name() {
    return "scale "
        + new BigDecimal(Float.toString((float) scale)).stripTrailingZeros().toPlainString();
  }

  /** How many keys {@code part} has. They count from 1. */
  public int parts() {
    return (int) (200_000 * scale);
  }

  /** The text of a query, which the build's {@code bench} profile takes from Spark's tests jar. */
  public static String text(int number) {
    return Suite.resource("/tpch/q" + number + ".sql");
  }

  @Override
  public Path path(String file) {
    return directory.resolve(name().replace(' ', '-')).resolve(file);
  }

  @Override
  public Map<String, String> sortKeys() {
    return PRIMARY_KEYS;
  }

  @Override
  public Map<String, String> texts() {
    Map<String, String> texts = new LinkedHashMap<>();
    IntStream.rangeClosed(1, 22).forEach(number -> texts.put("" + number, text(number)));
    return texts;
  }

  @Override
  public Dataset<Row> rows(SparkSession spark, String table) {
    return generate(spark, table, scale);
  }

  private static Dataset<Row> generate(SparkSession spark, String table, double scale) {
    StructType schema = new StructType();
    for (TpchColumn<?> column : TpchTable.getTable(table).getColumns()) {
      schema = schema.add(column.getColumnName(), type(column));
    }
    // An even number of files keeps both cores busy to the end of a scan.
    int files = 2 * (int) Math.ceil(scale);
    FlatMapFunction<Long, Row> rowsOfFile =
        file -> rows(TpchTable.getTable(table), scale, file.intValue() + 1, files);
    return spark.range(0, files, 1, files).flatMap(rowsOfFile, Encoders.row(schema));
  }

  private static <E extends TpchEntity> Iterator<Row> rows(
      TpchTable<E> table, double scale, int part, int parts) {
    List<TpchColumn<E>> columns = table.getColumns();
    Iterator<E> entities = table.createGenerator(scale, part, parts).iterator();
    return Iterators.transform(
        entities, row -> RowFactory.create(columns.stream().map(c -> value(c, row)).toArray()));
  }

  /** The generator's doubles are the specification's decimals. */
  private static DataType type(TpchColumn<?> column) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> DataTypes.LongType;
      case INTEGER -> DataTypes.IntegerType;
      case DATE -> DataTypes.DateType;
      case DOUBLE -> DataTypes.createDecimalType(15, 2);
      case VARCHAR -> DataTypes.StringType;
    };
  }

  private static <E extends TpchEntity> Object value(TpchColumn<E> column, E row) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> column.getIdentifier(row);
      case INTEGER -> column.getInteger(row);
      case DATE -> LocalDate.ofEpochDay(column.getDate(row));
      case DOUBLE -> BigDecimal.valueOf(Math.round(column.getDouble(row) * 100), 2);
      case VARCHAR -> column.getString(row);
    };
  }
}
