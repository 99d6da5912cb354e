package io.colstore.it.bench;

import static org.apache.spark.sql.functions.expr;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/**
 * SQL changes to TPC-H {@code orders}, beside Delta Lake with its deletion vectors off and on. A
 * target is held against the faster of the two. No table has a key or an index.
 */
final class ChangesBench {
  private static final int MERGES = 5;

  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart(
              "insert", new Change("INSERT of one row", ChangesBench::inserts, 15, 5)),
          new BenchmarkPart(
              "delete", new Change("DELETE of one key", ChangesBench::deletes, 7, 20)),
          new BenchmarkPart(
              "update", new Change("UPDATE of one key", ChangesBench::updates, 7, 10)),
          new BenchmarkPart(
              "merge", new Change("MERGE of 1% of the keys", ChangesBench::merges, MERGES, 3)),
          new BenchmarkPart("ingest", IngestBench::run),
          new BenchmarkPart("history", (_, report) -> HistoryBench.run(report)),
          new BenchmarkPart("scan", ChangesBench::scanAfterDeletes));

  private static final List<Orders.Format> FORMATS =
      List.of(Orders.COLSTORE, Orders.DELTA, Orders.DELTA_VECTORS);
  private static final Duration WARM_UP = Duration.ofSeconds(5);

  /** {@code statements} makes each round's statement from the rows that the table starts with. */
  private record Change(
      String name,
      Function<Dataset<Row>, IntFunction<String>> statements,
      int rounds,
      double speedUp)
      implements BenchmarkPart.Body {
    @Override
    public void run(TpchData data, Report report) {
      try (LocalSpark spark = Orders.startSpark()) {
        // Formats get through different numbers of statements in a warm-up, so it has its own
        // tables.
        Orders sample = new Orders(spark.session(), data.times(0.1), "sample", FORMATS);
        Progress.run("Warming up", () -> timer(sample).warm(WARM_UP));

        Orders orders = new Orders(spark.session(), data, "orders", FORMATS);
        List<Figure> times =
            new ArrayList<>(Progress.get(name, () -> timer(orders).medians(rounds)));
        orders.compare();
        times.subList(1, times.size()).sort(Comparator.comparingDouble(Figure::value));
        report.add(name, times, new PerformanceTarget.AsFast(speedUp));
      }
    }

    private InterleavedTimer timer(Orders orders) {
      return orders.timer(name, statements.apply(orders.original()));
    }
  }

  private ChangesBench() {}

  private static IntFunction<String> inserts(Dataset<Row> orders) {
    long last = orders.selectExpr("max(o_orderkey)").first().getLong(0);
    return round ->
        "INSERT INTO %s VALUES (%d, 7, 'O', 1234.56, DATE '1998-08-02', '5-LOW', 'Clerk#000000001', 0, 'new')"
            .formatted(Orders.TABLE, last + 1 + Math.abs(round));
  }

  private static IntFunction<String> deletes(Dataset<Row> orders) {
    return onOneKey(orders, "DELETE FROM " + Orders.TABLE);
  }

  private static IntFunction<String> updates(Dataset<Row> orders) {
    return onOneKey(orders, "UPDATE " + Orders.TABLE + " SET o_totalprice = o_totalprice + 1");
  }

  /** Each round picks another key that exists, from anywhere in the table. */
  private static IntFunction<String> onOneKey(Dataset<Row> orders, String action) {
    List<Long> keys =
        orders
            .select("o_orderkey")
            .sort(expr("xxhash64(o_orderkey)"))
            .as(Encoders.LONG())
            .takeAsList(1000);
    return round -> action + " WHERE o_orderkey = " + keys.get(Math.floorMod(round, keys.size()));
  }

  /** Each round has another hundredth of the keys, picked by hash and cached beforehand. */
  private static IntFunction<String> merges(Dataset<Row> orders) {
    for (int batch = 0; batch < MERGES; batch++) {
      Dataset<Row> changes =
          orders
              .where("pmod(xxhash64(o_orderkey), 100) = " + batch)
              .withColumn("o_totalprice", expr("CAST(o_totalprice + 1 AS DECIMAL(15, 2))"))
              .cache();
      changes.count();
      changes.createOrReplaceTempView("changes" + batch);
    }
    return round ->
        """
        MERGE INTO %s t USING changes%d s ON t.o_orderkey = s.o_orderkey
        WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *
        """
            .formatted(Orders.TABLE, Math.floorMod(round, MERGES));
  }

  private static void scanAfterDeletes(TpchData data, Report report) {
    // A background merge would remove the deleted rows, whose cost is what this measures.
    Orders.Format unmerged =
        new Orders.Format(
            "colstore",
            Orders.COLSTORE.namespace(),
            "colstore TBLPROPERTIES ('autoMerge' = 'false')");
    // Delta cannot plan a read of deletion vectors into the noop sink, so here it has none.
    List<Orders.Format> formats = List.of(unmerged, Orders.DELTA);
    try (LocalSpark spark = Orders.startSpark()) {
      Orders clean = new Orders(spark.session(), data, "clean", List.of(unmerged));
      Orders thinned = new Orders(spark.session(), data, "thinned", formats);
      String delete = "DELETE FROM " + Orders.TABLE + " WHERE pmod(xxhash64(o_orderkey), 10) = 0";
      Progress.run(
          "Deleting 10% of the rows", () -> formats.forEach(f -> thinned.apply(f, delete)));
      thinned.compare();

      String name = "All columns into noop, 10% deleted";
      InterleavedTimer timer =
          new InterleavedTimer(
              name,
              List.of(
                  TimedWork.noop("colstore", thinned.copy(unmerged)),
                  TimedWork.noop("the clean scan", clean.copy(unmerged)),
                  TimedWork.noop(Orders.DELTA.name(), thinned.copy(Orders.DELTA))));
      report.add(
          name,
          Progress.get(name, () -> timer.warm(WARM_UP).medians(11)),
          new PerformanceTarget.AtMost(1.3));
    }
  }
}
