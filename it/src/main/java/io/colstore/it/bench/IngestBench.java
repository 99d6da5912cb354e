package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.suite.TpchData;
import io.colstore.store.ColstoreTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;

/** Small durable commits through the Java API. */
final class IngestBench {
  private static final int THREADS = 4;
  private static final int BATCH_ROWS = 100;
  private static final Duration WARM_UP = Duration.ofSeconds(6);
  private static final Duration TIMED = Duration.ofSeconds(8);

  /** Appends the rows of one batch, which are numbered from the given key. */
  private record Writer(String name, LongConsumer append, Supplier<Dataset<Row>> written) {}

  private IngestBench() {}

  /** Each side appends rows shaped like {@code orders} from four threads, as fast as it can. */
  static void run(TpchData data, Report report) {
    try (LocalSpark spark = Orders.startSpark()) {
      SparkSession session = spark.session();
      Dataset<Row> orders = session.read().parquet(data.parquet(session, "orders"));
      String own = spark.path("colstore");
      orders.limit(BATCH_ROWS * THREADS).write().format("colstore").save(own);
      ColstoreTable table = ColstoreTable.open(Path.of(own));
      List<Row> sample = session.read().format("colstore").load(own).takeAsList(BATCH_ROWS);
      String peer = spark.path("delta");
      orders.limit(0).write().format("delta").save(peer);
      long firstKey = 1L << 40;
      try (BufferAllocator allocator = new RootAllocator()) {
        List<Writer> writers =
            List.of(
                new Writer(
                    "colstore",
                    key -> appendArrow(table, sample, key, allocator),
                    () -> session.read().format("colstore").load(own)),
                new Writer(
                    "Delta",
                    key ->
                        session
                            .createDataFrame(withKeys(sample, key), orders.schema())
                            .coalesce(1)
                            .write()
                            .format("delta")
                            .mode("append")
                            .save(peer),
                    () -> session.read().format("delta").load(peer)));
        report.add(
            "Java API, 4 threads, durable batches of 100 rows",
            writers.stream()
                .map(writer -> Progress.get(writer.name, () -> rate(writer, firstKey)))
                .toList(),
            new PerformanceTarget.AsFast(30));
      }
      LongRows.internal(own).whileIdle(() -> {});
    }
  }

  private static Figure rate(Writer writer, long firstKey) {
    AtomicLong nextKey = new AtomicLong(firstKey);
    appendFor(WARM_UP, writer, nextKey);
    long before = nextKey.get();
    long start = System.nanoTime();
    appendFor(TIMED, writer, nextKey);
    double nanosPerRow = (double) (System.nanoTime() - start) / (double) (nextKey.get() - before);
    long rows = nextKey.get() - firstKey;
    Answers.requireSame(
        writer.name + "'s rows and those acknowledged",
        writer
            .written
            .get()
            .where("o_orderkey >= " + firstKey)
            .selectExpr("count(*)", "count(DISTINCT o_orderkey)")
            .collectAsList(),
        List.of(RowFactory.create(rows, rows)));
    return new Figure(
        writer.name, nanosPerRow, String.format(Locale.ROOT, "%,.0f rows/s", 1e9 / nanosPerRow));
  }

  private static void appendFor(Duration time, Writer writer, AtomicLong nextKey) {
    long end = System.nanoTime() + time.toNanos();
    try (ExecutorService threads = Executors.newFixedThreadPool(THREADS)) {
      Runnable appends =
          () -> {
            while (System.nanoTime() < end) {
              writer.append.accept(nextKey.getAndAdd(BATCH_ROWS));
            }
          };
      Stream.generate(() -> CompletableFuture.runAsync(appends, threads))
          .limit(THREADS)
          .toList()
          .forEach(CompletableFuture::join);
    }
  }

  private static List<Row> withKeys(List<Row> sample, long firstKey) {
    List<Row> rows = new ArrayList<>();
    for (Row row : sample) {
      rows.add(
          RowFactory.create(
              IntStream.range(0, row.size())
                  .mapToObj(
                      column -> column == 0 ? (Object) (firstKey + rows.size()) : row.get(column))
                  .toArray()));
    }
    return rows;
  }

  private static void appendArrow(
      ColstoreTable table, List<Row> sample, long firstKey, BufferAllocator allocator) {
    try (VectorSchemaRoot batch = VectorSchemaRoot.create(table.schema(), allocator)) {
      ArrowBatches.fill(batch, withKeys(sample, firstKey));
      table.append(batch);
    }
  }
}
