package io.colstore.it.bench;

import static io.colstore.it.bench.SuiteTimings.COLSTORE;
import static io.colstore.it.bench.SuiteTimings.PARQUET;

import io.colstore.it.cluster.RecordingProxy;
import io.colstore.it.cluster.S3Server;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.TpchData;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** TPC-H query 6 over S3, with an empty cache and a full one. */
final class S3Bench {

  /** Added to each request, since the server is on this machine. */
  private static final Duration LATENCY = Duration.ofMillis(20);

  private S3Bench() {}

  static void run(TpchData data, Report report) throws Exception {
    Path scratch = LocalSpark.newScratch();
    try (S3Server server = new S3Server(scratch);
        RecordingProxy proxy = new RecordingProxy(server.port());
        LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      SparkSession spark = local.session();
      S3Server.connect(spark, proxy.port());
      ColstoreTables.views(spark, data);
      String files = data.parquet(spark, "lineitem");
      Dataset<Row> parquet = spark.read().parquet(upload(spark, files));
      String table = upload(spark, files + ".colstore");

      proxy.delay(LATENCY);
      // Each cold round has a cache of its own, which is empty.
      TimedWork cold =
          new TimedWork(COLSTORE, round -> query6(cached(spark, table, scratch, "cold" + round)));
      TimedWork peer = new TimedWork(PARQUET, _ -> query6(parquet));
      TimedWork warm = new TimedWork(COLSTORE, _ -> query6(cached(spark, table, scratch, "warm")));
      InterleavedTimer timer = new InterleavedTimer("Query 6 over S3", List.of(cold, peer, warm));
      List<Figure> times =
          Progress.get(timer.measure(), () -> timer.warm(Duration.ofSeconds(5)).medians(5));
      report.add("Query 6 over S3, cold", times.subList(0, 2), new PerformanceTarget.AsFast(1.5));
      report.addDetail(() -> "Query 6 over S3, warm: " + times.getLast().text());
      report.add(
          "Requests for segments, warm",
          List.of(requests(proxy, warm, COLSTORE), requests(proxy, cold, "cold")),
          new PerformanceTarget.AtMost(0));
    }
  }

  private static String upload(SparkSession spark, String directory) throws IOException {
    var target =
        new org.apache.hadoop.fs.Path(S3Server.BUCKET + "/" + Path.of(directory).getFileName());
    Configuration settings = spark.sessionState().newHadoopConf();
    // S3A's own copyFromLocalFile repeats its uploads to moto without end.
    FileUtil.copy(new File(directory), target.getFileSystem(settings), target, false, settings);
    return target.toString();
  }

  private static Dataset<Row> cached(SparkSession spark, String table, Path scratch, String name) {
    spark.conf().set("spark.colstore.cache.dir", scratch.resolve(name).toString());
    return spark.read().format(COLSTORE).load(table);
  }

  private static List<Row> query6(Dataset<Row> lineitem) {
    lineitem.createOrReplaceTempView("lineitem");
    return lineitem.sparkSession().sql(TpchData.text(6)).collectAsList();
  }

  private static Figure requests(RecordingProxy proxy, TimedWork query, String name) {
    proxy.clear();
    var _ = query.work().apply(Integer.MAX_VALUE);
    return Figure.count(
        name, proxy.requests().stream().filter(request -> request.contains(".seg")).count());
  }
}
