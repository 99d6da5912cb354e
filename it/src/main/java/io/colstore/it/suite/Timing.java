package io.colstore.it.suite;

import static java.util.Objects.requireNonNull;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import java.io.Serializable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** One engine's median time for one query, and its answer. It can pass between Spark versions. */
public record Timing(double nanos, List<List<@Nullable Object>> cells) implements Serializable {
  /** Equal times, rather than equal counts, let the JIT compiler finish with a fast engine. */
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("colstore.warmUp", 15));

  private static final int ROUNDS = Math.max(1, Integer.getInteger("colstore.rounds", 3));

  /** Runs a query, given its name and text. */
  public interface Engine {
    List<Row> run(String name, String text);
  }

  /** Runs the chosen queries in turn: to warm up, at least once, and then for each timed round. */
  public static Map<String, Timing> ofAll(Suite suite, Engine engine) {
    long end = System.nanoTime() + WARM_UP.toNanos();
    Map<String, Timing> warm;
    do {
      warm = once(suite, engine);
    } while (System.nanoTime() < end);

    List<Map<String, Timing>> rounds =
        Stream.generate(() -> once(suite, engine)).limit(ROUNDS).toList();
    Map<String, Timing> medians = new LinkedHashMap<>();
    for (Map<String, Timing> round : rounds) {
      requireSame("two runs", warm, round);
    }
    warm.forEach(
        (name, first) -> {
          double[] nanos =
              rounds.stream().mapToDouble(round -> requireNonNull(round.get(name)).nanos).toArray();
          medians.put(name, new Timing(new Median().evaluate(nanos), first.cells));
        });
    return medians;
  }

  /** Runs each chosen query one time. */
  public static Map<String, Timing> once(Suite suite, Engine engine) {
    Map<String, Timing> timings = new LinkedHashMap<>();
    suite
        .chosen()
        .forEach(
            (name, text) -> {
              long start = System.nanoTime();
              List<Row> answer = engine.run(name, text);
              double nanos = (double) (System.nanoTime() - start);
              if (suite.cutsThroughTies(name)) {
                answer = engine.run(name, text.replaceFirst("(?i)LIMIT \\d+\\s*$", ""));
              }
              timings.put(name, new Timing(nanos, answer.stream().map(Timing::cells).toList()));
            });
    return timings;
  }

  /** Throws {@link WrongAnswer} unless two engines gave the same answers. */
  public static void requireSame(String who, Map<String, Timing> left, Map<String, Timing> right) {
    left.forEach(
        (name, own) ->
            Answers.requireClose(
                "query " + name + ", " + who, own.cells, requireNonNull(right.get(name)).cells));
  }

  public static Figure total(String engine, Map<String, Timing> timings) {
    return Figure.time(engine, timings.values().stream().mapToDouble(Timing::nanos).sum());
  }

  private static List<@Nullable Object> cells(Row row) {
    return IntStream.range(0, row.length()).mapToObj(row::get).toList();
  }
}
