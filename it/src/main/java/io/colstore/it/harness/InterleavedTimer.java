package io.colstore.it.harness;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.spark.sql.Row;

/** Times pieces of work in turns, so that the machine's drift falls on all of them alike. */
public record InterleavedTimer(String measure, List<TimedWork> candidates) {
  /**
   * Runs each piece of work for the given time, and at least once. Equal times, rather than equal
   * counts, let the JIT compiler finish with work that takes only milliseconds. These rounds have
   * negative numbers, so that none is repeated when the clock runs.
   */
  public InterleavedTimer warm(Duration each) {
    for (TimedWork timed : candidates) {
      long end = System.nanoTime() + each.toNanos();
      int round = 0;
      do {
        var _ = timed.work().apply(--round);
      } while (System.nanoTime() < end);
    }
    return this;
  }

  /**
   * The median time of each piece of work, in their order.
   *
   * @throws WrongAnswer if the answers of any round differ
   */
  public List<Figure> medians(int rounds) {
    int count = candidates.size();
    double[][] nanos = new double[count][rounds];
    for (int round = 0; round < rounds; round++) {
      List<List<Row>> answers = new ArrayList<>(Collections.nCopies(count, List.of()));
      for (int turn = 0; turn < count; turn++) {
        // Whoever runs next collects the garbage of the one before, so the order turns around.
        int who = round % 2 == 0 ? turn : count - 1 - turn;
        long start = System.nanoTime();
        answers.set(who, candidates.get(who).work().apply(round));
        nanos[who][round] = (double) (System.nanoTime() - start);
      }
      for (int who = 1; who < count; who++) {
        String sides = candidates.getFirst().name() + " and " + candidates.get(who).name();
        Answers.requireSame(measure + ", " + sides, answers.getFirst(), answers.get(who));
      }
    }
    return IntStream.range(0, count)
        .mapToObj(who -> Figure.time(candidates.get(who).name(), new Median().evaluate(nanos[who])))
        .toList();
  }
}
