package io.colstore.it.suite;

import io.colstore.it.harness.Progress;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** DuckDB on two threads, over a database file of its own that later runs use again. */
public final class DuckDb {
  private DuckDb() {}

  /** The data's Parquet files must exist. */
  public static Map<String, Timing> time(Suite data) throws SQLException {
    try (Connection duck =
            DriverManager.getConnection("jdbc:duckdb:" + data.path("tables.duckdb"));
        Statement statement = duck.createStatement()) {
      statement.execute("SET threads = 2");
      statement.execute("SET default_null_order = 'nulls_first_on_asc_last_on_desc'");
      // As in Spark, a NULL makes the whole NULL.
      statement.execute("CREATE TEMP MACRO concat(a, b) AS a || b, (a, b, c) AS a || b || c");
      for (String table : data.sortKeys().keySet()) {
        try (PreparedStatement copy =
            duck.prepareStatement(
                "CREATE TABLE IF NOT EXISTS " + table + " AS FROM read_parquet(?)")) {
          copy.setString(1, data.path(table) + "/*.parquet");
          copy.execute();
        }
      }
      statement.execute("CHECKPOINT");
      return Progress.get(
          "Timing",
          () -> Timing.ofAll(data, (name, text) -> rows(statement, data.forDuckDb(name, text))));
    }
  }

  private static List<Row> rows(Statement statement, String text) {
    try {
      return rows(statement.executeQuery(text));
    } catch (SQLException e) {
      throw new IllegalStateException("DuckDB failed on " + text, e);
    }
  }

  /** Makes a Java object of every value, and closes the result. */
  public static List<Row> rows(ResultSet result) throws SQLException {
    try (result) {
      List<Row> rows = new ArrayList<>();
      int width = result.getMetaData().getColumnCount();
      while (result.next()) {
        Object[] cells = new Object[width];
        for (int i = 0; i < width; i++) {
          cells[i] = result.getObject(i + 1);
        }
        rows.add(RowFactory.create(cells));
      }
      return rows;
    }
  }
}
