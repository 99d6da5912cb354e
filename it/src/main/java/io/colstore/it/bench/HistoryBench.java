package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.store.ColstoreTable;
import io.colstore.store.Where;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.sql.RowFactory;

/** Commits of one row and cold opens, on a table with a long history and one with a short one. */
final class HistoryBench {
  private HistoryBench() {}

  static void run(Report report) {
    LongRows rows = new LongRows(List.of("id", "value"));
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Map<String, String> paths = new LinkedHashMap<>();
      for (int commits : List.of(10_000, 100)) {
        String path = spark.path("after" + commits);
        ColstoreTable table = rows.create(path, Map.of());
        Progress.run(
            commits + " commits",
            () ->
                IntStream.range(0, commits)
                    .forEach(id -> rows.write(1, (_, _) -> id, table::append)));
        LongRows.internal(path).awaitMerges();
        paths.put("after " + commits + " commits", path);
      }
      Function<Consumer<String>, InterleavedTimer> timer =
          work ->
              new InterleavedTimer(
                  "History",
                  paths.entrySet().stream()
                      .map(
                          table ->
                              TimedWork.silent(table.getKey(), _ -> work.accept(table.getValue())))
                      .toList());
      InterleavedTimer open =
          timer.apply(
              path -> {
                LongRows.internal(path).forget();
                ColstoreTable.open(Path.of(path));
              });
      report.add(
          "A cold open after 10,000 commits",
          open.warm(Duration.ofSeconds(1)).medians(101),
          new PerformanceTarget.AtMost(3));
      InterleavedTimer query =
          timer.apply(
              path -> {
                LongRows.internal(path).forget();
                Answers.requireSame(
                    "The row 7",
                    ArrowBatches.read(
                        ColstoreTable.open(Path.of(path)).scan().where(Where.equal("id", 7))),
                    List.of(RowFactory.create(7L, 7L)));
              });
      report.add(
          "The same with a first query",
          query.warm(Duration.ofSeconds(1)).medians(101),
          new PerformanceTarget.AtMost(3));
      InterleavedTimer commit =
          timer.apply(
              path -> rows.write(1, (_, _) -> -1, ColstoreTable.open(Path.of(path))::append));
      report.add(
          "A commit after 10,000 commits", commit.medians(65), new PerformanceTarget.AtMost(1.5));
    }
  }
}
