package io.colstore.it.harness;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * One side of an {@link InterleavedTimer}: given the number of a round, it does its work and
 * answers.
 */
public record TimedWork(String name, IntFunction<List<Row>> work) {
  /** Reads every column of every row, into the sink that keeps nothing. */
  public static TimedWork noop(String name, Dataset<Row> rows) {
    return silent(name, _ -> rows.write().format("noop").mode("append").save());
  }

  /** Work with no answer, such as a write. Its effect has to be checked after the comparison. */
  public static TimedWork silent(String name, IntConsumer work) {
    return new TimedWork(
        name,
        round -> {
          work.accept(round);
          return List.of();
        });
  }

  /** The same work under another name, for a comparison whose answers are not comparable. */
  public TimedWork silencedAs(String otherName) {
    return silent(
        otherName,
        round -> {
          var _ = work.apply(round);
        });
  }
}
