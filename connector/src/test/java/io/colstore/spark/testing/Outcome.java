package io.colstore.spark.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;

/** What a statement did, in a form that can be compared between formats. */
public sealed interface Outcome {
  /** A result. Its rows are sorted, unless the statement orders them. */
  record Result(String types, List<String> rows) implements Outcome {}

  /** A failure: Spark's innermost error condition, and the messages of all causes. */
  record Failure(String condition, String messages) implements Outcome {
    public static Failure of(Throwable error) {
      String condition = "";
      StringBuilder messages = new StringBuilder();
      for (Throwable cause = error; cause != null; cause = cause.getCause()) {
        if (cause instanceof SparkThrowable known && known.getCondition() != null) {
          condition = known.getCondition();
        }
        messages.append(cause).append('\n');
      }
      return new Failure(condition, messages.toString());
    }
  }

  static Outcome of(SparkSession spark, String statement, boolean wantsRows) {
    try {
      Dataset<Row> frame = spark.sql(statement);
      if (!wantsRows) {
        return new Result("", List.of());
      }
      List<String> rows = rowsOf(frame);
      return new Result(
          frame.schema().catalogString(),
          statement.contains("ORDER BY") ? rows : rows.stream().sorted().toList());
    } catch (Exception error) {
      return Failure.of(error);
    }
  }

  /** Each row as its cells, cast to strings and joined with bars. */
  static List<String> rowsOf(Dataset<Row> frame) {
    String[] names =
        IntStream.range(0, frame.columns().length).mapToObj(i -> "c" + i).toArray(String[]::new);
    String[] cells =
        Arrays.stream(names)
            .map("coalesce(CAST(%s AS STRING), 'NULL')"::formatted)
            .toArray(String[]::new);
    return frame.toDF(names).selectExpr(cells).collectAsList().stream()
        .map(row -> row.mkString(" | "))
        .toList();
  }
}
