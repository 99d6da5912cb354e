package io.colstore.it.bench;

import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.DuckDb;
import io.colstore.it.suite.TpchData;
import io.colstore.store.ColstoreTable;
import io.colstore.store.Where;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.spark.sql.Row;

/** Lookups in TPC-H {@code lineitem} with a group-key index on {@code l_partkey}. */
final class LookupBench {
  static final String COLUMN = "l_partkey";

  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart("sql", LookupBench::sql),
          new BenchmarkPart("api", LookupBench::api),
          new BenchmarkPart("paths", AccessPaths::run),
          new BenchmarkPart("scale", LookupBench::scale));

  private static final String NAME = "SELECT * by indexed l_partkey";
  private static final int LOOKUPS_BEFORE = 40;
  private static final Duration WARM_UP = Duration.ofSeconds(15);

  private LookupBench() {}

  /** Writes an indexed copy, and returns its path. */
  static String load(LocalSpark spark, Lineitem source) {
    String path = spark.path("indexed " + source.data().name());
    Progress.run(
        "Loading " + source.data().name() + " into colstore",
        () -> {
          source.rows().write().format("colstore").option("index", COLUMN).save(path);
          LongRows.internal(path).awaitMerges();
        });
    return path;
  }

  private static void sql(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Lineitem parquet = Lineitem.parquet(spark, data);
      Lineitem own = parquet.open("colstore", load(spark, parquet));
      InterleavedTimer timer = new InterleavedTimer(NAME, List.of(own.lookup(), parquet.lookup()));
      Progress.run("Warming up", () -> timer.medians(LOOKUPS_BEFORE));
      report.add(
          NAME, Progress.get(NAME, () -> timer.medians(15)), new PerformanceTarget.AsFast(40));
    }
  }

  private static void scale(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      List<TimedWork> sizes = new ArrayList<>();
      for (TpchData size : List.of(data.times(10), data)) {
        Lineitem parquet = Lineitem.parquet(spark, size);
        Lineitem own = parquet.open("colstore", load(spark, parquet));
        Progress.run(
            "Comparing answers",
            () -> new InterleavedTimer(NAME, List.of(own.lookup(), parquet.lookup())).medians(1));
        sizes.add(own.lookup().silencedAs(size.name()));
      }
      report.add(
          NAME + ", " + data.times(10).name(),
          Progress.get(NAME, () -> new InterleavedTimer(NAME, sizes).warm(WARM_UP).medians(101)),
          new PerformanceTarget.AtMost(2));
    }
  }

  private static void api(TpchData data, Report report) throws SQLException {
    try (LocalSpark spark = LocalSpark.start(Map.of());
        Connection duck =
            DriverManager.getConnection("jdbc:duckdb:" + spark.path("lineitem.duckdb"))) {
      ColstoreTable table = ColstoreTable.open(Path.of(load(spark, Lineitem.parquet(spark, data))));
      try (Statement setUp = duck.createStatement();
          PreparedStatement copy =
              duck.prepareStatement("CREATE TABLE lineitem AS FROM read_parquet(?)")) {
        setUp.execute("SET threads = 2");
        copy.setString(1, data.parquet(spark.session(), "lineitem") + "/*.parquet");
        copy.execute();
        setUp.execute("CREATE INDEX by_part ON lineitem (" + COLUMN + ")");
      }
      try (PreparedStatement lookup =
          duck.prepareStatement("SELECT * FROM lineitem WHERE " + COLUMN + " = ?")) {
        IntFunction<Long> key = round -> 1 + LongRows.scatter(round, data.parts());
        InterleavedTimer timer =
            new InterleavedTimer(
                "Java API",
                List.of(
                    new TimedWork(
                        "colstore",
                        round ->
                            ArrowBatches.read(
                                table.scan().where(Where.equal(COLUMN, key.apply(round))))),
                    new TimedWork(
                        "DuckDB with an index", round -> rows(lookup, key.apply(round)))));
        report.add(
            "The lookup through the Java API",
            Progress.get("Looking up", () -> timer.warm(Duration.ofSeconds(4)).medians(1001)),
            new PerformanceTarget.AsFast(1));
      }
    }
  }

  private static List<Row> rows(PreparedStatement lookup, long key) {
    try {
      lookup.setLong(1, key);
      return DuckDb.rows(lookup.executeQuery());
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
