package io.colstore.it.bench;

import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import java.util.SplittableRandom;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** One engine's copy of {@code lineitem}, as a view in a session of its own, and scans of it. */
record Lineitem(String engine, TpchData data, Dataset<Row> rows) {
  private static final String TABLE = "lineitem";

  Lineitem {
    rows.createOrReplaceTempView(TABLE);
  }

  static Lineitem parquet(LocalSpark spark, TpchData data) {
    SparkSession session = spark.session().newSession();
    return new Lineitem("Parquet", data, session.read().parquet(data.parquet(session, TABLE)));
  }

  static Lineitem cached(LocalSpark spark, TpchData data) {
    // Without the filter, Spark would answer Parquet's queries from this cache too.
    Dataset<Row> rows = parquet(spark, data).rows.where("true").cache();
    Progress.run("Filling cache()", rows::count);
    if (parquet(spark, data).rows.storageLevel().isValid()) {
      throw new IllegalStateException("Spark would read the cache in place of Parquet.");
    }
    return new Lineitem("cache()", data, rows);
  }

  /** Copies these rows into a new colstore table. */
  Lineitem load(LocalSpark spark) {
    String path = spark.path(data.name());
    Progress.run("Loading " + data.name() + " into colstore", () -> write("colstore", path));
    return open("colstore", path);
  }

  void write(String format, String path) {
    rows.write().format(format).save(path);
  }

  /** The copy of these rows that {@link #write} left. */
  Lineitem open(String format, String path) {
    return new Lineitem(
        format, data, rows.sparkSession().newSession().read().format(format).load(path));
  }

  TimedWork query6() {
    String sql = TpchData.text(6);
    return new TimedWork(engine, _ -> rows.sparkSession().sql(sql).collectAsList());
  }

  /** Looks up another part in each round. */
  TimedWork lookup() {
    return new TimedWork(
        engine,
        round -> {
          int key = 1 + new SplittableRandom(round).nextInt(data.parts());
          String sql = "SELECT * FROM lineitem WHERE l_partkey = " + key;
          return rows.sparkSession().sql(sql).collectAsList();
        });
  }

  TimedWork noop() {
    return TimedWork.noop(engine, rows);
  }
}
