package io.colstore.it.bench;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import io.colstore.store.write.WriteResult;
import java.lang.ref.Reference;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/**
 * A selective query on tables of very many segments. The log has the statistics of all of them, for
 * 16 columns, but only the few that the query cannot skip have files.
 */
final class PlanningBench {
  private static final int COLUMNS = 16;
  private static final int WITH_FILES = 4;

  /** The values of the sort key in each segment. */
  private static final long SPAN = 1 << 20;

  private static final Storage NOWHERE =
      (Storage)
          Proxy.newProxyInstance(
              Storage.class.getClassLoader(),
              new Class<?>[] {Storage.class},
              (_, _, _) -> new Discarded());

  private static final class Discarded implements Storage.Output {
    @Override
    public void write(byte[] bytes, int from, int length) {}

    @Override
    public void finish() {}

    @Override
    public void close() {}
  }

  private PlanningBench() {}

  static void run(TpchData data, Report report) {
    int many = (int) (100_000 * data.scale());
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      List<String> paths = List.of(local.path("many"), local.path("few"));
      Progress.run(
          "Generating metadata",
          () -> {
            generate(paths.getFirst(), many);
            generate(paths.getLast(), many / 10);
          });
      for (boolean cold : List.of(false, true)) {
        List<TimedWork> sides =
            List.of(
                query(local.session(), "colstore", paths.getFirst(), cold),
                query(local.session(), many / 10 + " segments", paths.getLast(), cold));
        String name = (cold ? "Opening and planning, " : "Planning, ") + many + " segments";
        InterleavedTimer timer = new InterleavedTimer(name, sides);
        report.add(
            name,
            Progress.get(name, () -> timer.warm(Duration.ofSeconds(3)).medians(15)),
            new PerformanceTarget.AtMost(12));
      }
      String held = Figure.size("", heapOf(LongRows.internal(paths.getFirst()))).text();
      report.addDetail(
          () ->
              "A snapshot of %d segments takes %s of a heap of %d MB."
                  .formatted(many, held, Runtime.getRuntime().maxMemory() >> 20));
    }
  }

  /** The query runs too, for its answer, but it reads only a few rows, and on the driver. */
  private static TimedWork query(SparkSession spark, String name, String path, boolean cold) {
    String text =
        "SELECT c0, c7 FROM colstore.`%s` WHERE c0 >= %d AND c0 < %d AND c3 >= 0"
            .formatted(path, SPAN, WITH_FILES * SPAN);
    return new TimedWork(
        name,
        _ -> {
          if (cold) {
            LongRows.internal(path).forget();
          }
          return spark.sql(text).collectAsList();
        });
  }

  private static void generate(String path, int segments) {
    TableDefinition definition =
        TableDefinition.create(
            IntStream.range(0, COLUMNS)
                .mapToObj(i -> Field.of("c" + i, Type.Primitive.BIGINT))
                .toList(),
            Map.of("sortKey", "c0", "autoMerge", "false"));
    Table table = LongRows.internal(path);
    List<WriteResult.Part> parts = new ArrayList<>();
    for (long segment = 0; segment < segments; segment++) {
      Storage storage = segment < WITH_FILES ? table.storage() : NOWHERE;
      try (SegmentWriter writer = new SegmentWriter(storage, definition, 2)) {
        for (Field column : definition.schema().columns()) {
          long least =
              column.name().equals("c0")
                  ? segment * SPAN
                  : LongRows.scatter(segment * COLUMNS + column.id(), 1L << 40);
          writer.write(column, new LongVector(new long[] {least, least + SPAN - 1}, 2));
        }
        parts.add(new WriteResult.InSegment(writer.finish()));
      }
    }
    table.create(definition, "CREATE").add(new WriteResult(parts)).commit();
  }

  private static long heapOf(Table table) {
    table.forget();
    long before = usedHeap();
    Object snapshot = table.latest();
    try {
      return usedHeap() - before;
    } finally {
      Reference.reachabilityFence(snapshot);
    }
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
