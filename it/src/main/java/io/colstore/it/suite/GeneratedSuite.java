package io.colstore.it.suite;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A suite whose tables and queries are SQL, in a folder of resources. Each statement follows a
 * comment that names it, and may end in another spelling for DuckDB. No table has a sort key.
 *
 * @param beside gives the scale and the directory
 */
public record GeneratedSuite(String folder, TpchData beside) implements Suite {
  private static final long ROWS = 10_000_000;
  private static final String FOR_DUCKDB = "-- In DuckDB\n";

  @Override
  public Path path(String file) {
    return beside.path(folder).resolve(file);
  }

  @Override
  public Map<String, String> sortKeys() {
    return Maps.transformValues(statements("tables.sql"), _ -> "");
  }

  @Override
  public boolean staysParquet(String table) {
    return table.startsWith("parquet_");
  }

  @Override
  public Dataset<Row> rows(SparkSession spark, String table) {
    return spark.sql(
        statements("tables.sql").get(table),
        Map.<String, Object>of("rows", (long) (ROWS * beside.scale())));
  }

  @Override
  public Map<String, String> texts() {
    return Maps.transformValues(statements("queries.sql"), text -> text.split(FOR_DUCKDB, -1)[0]);
  }

  @Override
  public String forDuckDb(String name, String text) {
    return List.of(requireNonNull(statements("queries.sql").get(name)).split(FOR_DUCKDB, -1))
        .getLast();
  }

  private Map<String, String> statements(String file) {
    Map<String, String> statements = new LinkedHashMap<>();
    for (String statement : Suite.resource("/" + folder + "/" + file).split("\n\n", -1)) {
      statements.put(statement.substring("-- ".length(), statement.indexOf('\n')), statement);
    }
    return statements;
  }
}
