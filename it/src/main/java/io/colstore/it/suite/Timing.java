package io.colstore.it.suite;

import static java.util.Objects.requireNonNull;

import io.colstore.it.harness.Answers;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/** One engine's median time for one query, and its answer. It can pass between Spark versions. */
public record Timing(double nanos, List<List<@Nullable Object>> cells) implements Serializable {
  /** Equal times, rather than equal counts, let the JIT compiler finish with a fast engine. */
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("colstore.warmUp", 15));

  private static final int ROUNDS = Math.max(1, Integer.getInteger("colstore.rounds", 3));

  /** Runs the chosen queries in turn: to warm up, at least once, and then for each timed round. */
  public static NavigableMap<Integer, Timing> ofAll(Function<String, List<Row>> engine) {
    Map<Integer, String> texts = new TreeMap<>();
    TpchQueries.chosen().forEach(number -> texts.put(number, TpchQueries.text(number)));
    long end = System.nanoTime() + WARM_UP.toNanos();
    Map<Integer, List<Row>> answers = new HashMap<>();
    do {
      texts.forEach((number, text) -> answers.put(number, engine.apply(text)));
    } while (System.nanoTime() < end);

    Map<Integer, double[]> nanos = new HashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (int number : texts.keySet()) {
        long start = System.nanoTime();
        List<Row> answer = engine.apply(texts.get(number));
        nanos.computeIfAbsent(number, _ -> new double[ROUNDS])[round] =
            (double) (System.nanoTime() - start);
        Answers.requireSame(
            "query " + number + ", twice", requireNonNull(answers.get(number)), answer);
      }
    }
    NavigableMap<Integer, Timing> timings = new TreeMap<>();
    answers.forEach(
        (number, rows) ->
            timings.put(
                number,
                new Timing(
                    new Median().evaluate(nanos.get(number)),
                    rows.stream().map(Timing::cells).toList())));
    return timings;
  }

  private static List<@Nullable Object> cells(Row row) {
    return IntStream.range(0, row.length()).mapToObj(row::get).toList();
  }

  /**
   * The answer, with the decimals that a reference has. DuckDB divides decimals as doubles, so
   * those are rounded to the reference's scale.
   */
  public List<Row> rowsLike(Timing reference) {
    List<Row> rows = new ArrayList<>();
    for (List<@Nullable Object> row : cells) {
      Object[] values = row.toArray();
      for (int i = 0; i < values.length && !reference.cells.isEmpty(); i++) {
        if (values[i] instanceof Double number
            && reference.cells.getFirst().get(i) instanceof BigDecimal like) {
          values[i] = BigDecimal.valueOf(number).setScale(like.scale(), RoundingMode.HALF_UP);
        }
      }
      rows.add(RowFactory.create(values));
    }
    return rows;
  }
}
