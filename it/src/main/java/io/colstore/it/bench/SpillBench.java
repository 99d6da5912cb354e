package io.colstore.it.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.FirstRun;
import io.colstore.it.suite.GeneratedSuite;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Suite;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpchData;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * A join, an aggregate, a window and a sort whose state is a multiple of the budget. Each holds
 * four numbers for each row of the dataframe suite's table. Spark's execution memory is that budget
 * too.
 */
final class SpillBench {
  static final List<BenchmarkPart> PARTS = new SpillBench().parts();

  private static final int STATE_BYTES_PER_ROW = 4 * Long.BYTES;

  /** Spark keeps this much of the heap out of its sums. */
  private static final long SPARK_RESERVE = 300 << 20;

  private static final String SORT = "A sort";
  private static final Map<String, String> QUERIES =
      ImmutableMap.of(
          "A join",
          "SELECT count(*), sum(a.v1 + b.v1), sum(a.v2 * b.v2), max(a.v3 + b.v3) FROM x a JOIN x b USING (id7)",
          "An aggregate",
          "SELECT max(a), max(b), sum(n) FROM (SELECT sum(v1) a, max(v3) b, count(*) n FROM x GROUP BY id7)",
          "A window",
          "SELECT sum(s), max(s * v3) FROM (SELECT v3, sum(v1) OVER (PARTITION BY id6 ORDER BY id7) s FROM x)",
          SORT,
          "SELECT id7, id6, v1, v3 FROM x ORDER BY v3, id7");

  private final Map<String, Figure> inMemory = new HashMap<>();

  private List<BenchmarkPart> parts() {
    return List.of(
        new BenchmarkPart("4x", (data, report) -> run(data, 4, report)),
        new BenchmarkPart("20x", (data, report) -> run(data, 20, report)),
        new BenchmarkPart("tpch", SpillBench::tpch));
  }

  /** Each query once, in a heap of 1 GB. Spark gets its default number of partitions for that. */
  private static void tpch(TpchData data, Report report) throws Exception {
    try (LocalSpark loader = LocalSpark.start(Map.of())) {
      ColstoreTables.views(loader.session(), data);
    }
    String[] flags = {
      "-Xmx1g", "-Dspark.colstore.memory.limit=512m", "-D" + FirstRun.PARTITIONS + "=200"
    };
    Map<String, Timing> own = FirstRun.time(data, true, flags);
    Map<String, Timing> peer = FirstRun.time(data, false, flags);
    Timing.requireSame("in a heap of 1 GB", own, peer);
    report.add(
        "TPC-H in a heap of 1 GB",
        List.of(Timing.total("colstore", own), Timing.total("Parquet", peer)),
        new PerformanceTarget.AsFast(5));
  }

  private void run(TpchData data, int times, Report report) {
    Suite suite = new GeneratedSuite("frames", data);
    long rows;
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      ColstoreTables.views(local.session(), suite);
      rows = local.session().table("x").count();
      for (String name : QUERIES.keySet()) {
        var timer = new InterleavedTimer(name, List.of(work("in memory", local.session(), name)));
        inMemory.computeIfAbsent(
            name, _ -> timer.warm(Duration.ofSeconds(2)).medians(3).getFirst());
      }
    }
    try (LocalSpark local = LocalSpark.start(limitedTo(rows * STATE_BYTES_PER_ROW / times))) {
      SparkSession parquet = local.session().newSession();
      ColstoreTables.views(local.session(), suite);
      SparkEngines.parquet(parquet, suite);
      for (String name : QUERIES.keySet()) {
        String measure = "%s, %d times the budget".formatted(name, times);
        var timer =
            new InterleavedTimer(
                measure,
                List.of(work("colstore", local.session(), name), work("Parquet", parquet, name)));
        List<Figure> figures =
            Progress.get(measure, () -> timer.medians(Integer.getInteger("colstore.rounds", 3)));
        report.add(measure, figures, new PerformanceTarget.AsFast(2));
        report.add(
            measure,
            List.of(figures.getFirst(), requireNonNull(inMemory.get(name))),
            new PerformanceTarget.AtMost(3));
      }
    }
  }

  private static Map<String, Object> limitedTo(long budget) {
    Map<String, Object> settings = new HashMap<>(LocalSpark.EXTENSION);
    settings.put("spark.colstore.memory.limit", budget);
    settings.put(
        "spark.memory.fraction",
        (double) budget / (Runtime.getRuntime().maxMemory() - SPARK_RESERVE));
    settings.put("spark.buffer.pageSize", "1m");
    return settings;
  }

  private static TimedWork work(String engine, SparkSession spark, String name) {
    String text = requireNonNull(QUERIES.get(name));
    return new TimedWork(
        engine,
        _ -> name.equals(SORT) ? fingerprint(spark.sql(text)) : spark.sql(text).collectAsList());
  }

  /** The number of rows and a hash of their first column that depends on their order. */
  private static List<Row> fingerprint(Dataset<Row> sorted) {
    long rows = 0;
    long hash = 0;
    for (long[] part :
        sorted.queryExecution().toRdd().toJavaRDD().mapPartitions(new Hasher()).collect()) {
      hash += part[1] + rows * part[2];
      rows += part[0];
    }
    return List.of(RowFactory.create(rows, hash));
  }

  /** Gives the rows, the sum of each value times its place, and the sum of the values. */
  private record Hasher() implements FlatMapFunction<Iterator<InternalRow>, long[]> {
    @Override
    public Iterator<long[]> call(Iterator<InternalRow> rows) {
      long[] sums = new long[3];
      while (rows.hasNext()) {
        int value = rows.next().getInt(0);
        sums[1] += sums[0]++ * value;
        sums[2] += value;
      }
      return List.of(sums).iterator();
    }
  }
}
