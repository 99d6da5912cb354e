package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.ChildProcess;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.kernel.KernelBench;
import io.colstore.it.suite.TpchData;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Writes and scans of TPC-H {@code lineitem} with the jar alone, beside Parquet and the cache. */
final class ScanBench {
  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart("queries", ScanBench::queries),
          new BenchmarkPart("noop", ScanBench::noop),
          new BenchmarkPart("write", ScanBench::write),
          new BenchmarkPart("sorted", LoadBench::sorted),
          new BenchmarkPart("upserts", LoadBench::upserts),
          new BenchmarkPart("kernels", (_, _) -> KernelBench.run()),
          new BenchmarkPart("scale", ScanBench::scale));

  private record Scan(String name, Function<Lineitem, TimedWork> on, int rounds, double speedUp) {
    InterleavedTimer timer(List<Lineitem> copies) {
      return new InterleavedTimer(name, copies.stream().map(on).toList());
    }

    List<Figure> time(InterleavedTimer timer) {
      return Progress.get(name, () -> timer.warm(WARM_UP).medians(rounds));
    }
  }

  private static final Scan QUERY_6 = new Scan("TPC-H query 6", Lineitem::query6, 11, 4);
  private static final Scan LOOKUP = new Scan("SELECT * by l_partkey", Lineitem::lookup, 7, 10);
  private static final Scan NOOP = new Scan("All columns into noop", Lineitem::noop, 3, 2);
  private static final Duration WARM_UP = Duration.ofSeconds(6);
  private static final long SMALL_HEAP = 2L << 30;

  private ScanBench() {}

  private static void queries(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      List<Lineitem> copies = copies(spark, data);
      for (Scan scan : List.of(QUERY_6, LOOKUP)) {
        report.add(
            scan.name(),
            scan.time(scan.timer(copies)),
            new PerformanceTarget.AsFast(scan.speedUp()));
      }
    }
  }

  private static void noop(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      List<Lineitem> copies = copies(spark, data);
      compare(copies.get(0), copies.get(1));
      report.add(
          NOOP.name(), NOOP.time(NOOP.timer(copies)), new PerformanceTarget.AsFast(NOOP.speedUp()));
    }
  }

  private static List<Lineitem> copies(LocalSpark spark, TpchData data) {
    Lineitem parquet = Lineitem.parquet(spark, data);
    return List.of(parquet.load(spark), parquet, Lineitem.cached(spark, data));
  }

  /** Both writers read the same Parquet files, so both times include that read. */
  private static void write(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Lineitem source = Lineitem.parquet(spark, data);
      Lineitem sample = Lineitem.parquet(spark, data.times(0.1));
      Progress.run("Warming up", () -> writers(spark, sample).warm(WARM_UP));
      List<Figure> times = Progress.get("Writing", () -> writers(spark, source).medians(3));
      compare(source.open("colstore", spark.path("colstore0")), source);

      List<Figure> sizes =
          times.stream()
              .map(writer -> Figure.size(writer.name(), Path.of(spark.path(writer.name() + 0))))
              .toList();
      report.add("Size on disk", sizes, new PerformanceTarget.AtMost(1));
      report.add("Time to write", times, new PerformanceTarget.AtMost(1));
    }
  }

  private static InterleavedTimer writers(LocalSpark spark, Lineitem source) {
    Function<String, TimedWork> writer =
        format ->
            TimedWork.silent(format, round -> source.write(format, spark.path(format + round)));
    return new InterleavedTimer(
        "Time to write", List.of(writer.apply("colstore"), writer.apply("Parquet")));
  }

  /** Ten times the data beside the given scale, both in one JVM with a small heap. */
  private static void scale(TpchData data, Report report) throws IOException, InterruptedException {
    if (Runtime.getRuntime().maxMemory() > SMALL_HEAP) {
      rerunInSmallHeap(data);
      return;
    }
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      List<Lineitem> sources =
          List.of(Lineitem.parquet(spark, data.times(10)), Lineitem.parquet(spark, data));
      String suffix = ", " + data.times(10).name() + ", 2 GB heap";
      PerformanceTarget target = new PerformanceTarget.AtMost(12);

      sources.getLast().load(spark);
      InterleavedTimer writes =
          byScale(
              sources, s -> TimedWork.silent("", _ -> s.write("colstore", timedCopy(spark, s))));
      report.add(
          "Time to write" + suffix, Progress.get("Writing", () -> writes.medians(1)), target);

      List<Lineitem> tables =
          sources.stream().map(s -> s.open("colstore", timedCopy(spark, s))).toList();
      for (int i = 0; i < tables.size(); i++) {
        List<Lineitem> pair = List.of(tables.get(i), sources.get(i));
        compare(pair.get(0), pair.get(1));
        Progress.run(
            "Comparing answers",
            () -> List.of(QUERY_6, LOOKUP).forEach(q -> q.timer(pair).medians(1)));
      }
      for (Scan scan : List.of(QUERY_6, LOOKUP, NOOP)) {
        report.add(scan.name() + suffix, scan.time(byScale(tables, scan.on())), target);
      }
    }
  }

  private static String timedCopy(LocalSpark spark, Lineitem source) {
    return spark.path("timed " + source.data().name());
  }

  /** A comparison between scales, whose answers are not comparable. */
  private static InterleavedTimer byScale(
      List<Lineitem> tables, Function<Lineitem, TimedWork> job) {
    return new InterleavedTimer(
        "Scale",
        tables.stream().map(table -> job.apply(table).silencedAs(table.data().name())).toList());
  }

  private static void rerunInSmallHeap(TpchData data) throws IOException, InterruptedException {
    ChildProcess.java(
        "The run with a 2 GB heap",
        List.of(
            "-Xmx" + SMALL_HEAP,
            "-cp",
            System.getProperty("java.class.path"),
            Benchmarks.class.getName(),
            "scan",
            "scale",
            Double.toString(data.scale())));
  }

  private static void compare(Lineitem colstore, Lineitem parquet) {
    Progress.run(
        "Comparing every row with Parquet's",
        () ->
            Answers.requireSameTable(
                "lineitem, colstore and Parquet", colstore.rows(), parquet.rows()));
  }
}
