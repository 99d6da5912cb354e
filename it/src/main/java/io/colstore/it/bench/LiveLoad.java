package io.colstore.it.bench;

import io.colstore.it.harness.Figure;
import io.colstore.store.ColstoreTable;
import io.colstore.store.TableTransaction;
import io.colstore.store.Where;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * The AdTech table's rows, and one writer that keeps to the paper's rates or goes as fast as it
 * can.
 */
final class LiveLoad {
  static final int CATEGORIES = 10_000;
  private static final int USERS = 2_000_000;

  /**
   * The paper's rates: rows that arrive and expire each second, of which a twentieth more is
   * reloaded.
   */
  private static final int ROWS_PER_SECOND = 100_000;

  private static final int LOAD_ROWS = 10_000;
  private static final LongRows ROWS =
      new LongRows(List.of("user_id", "category_id", "observation_time", "load_id"));

  /** The changes to one copy. A row follows from its observation time, which counts the rows. */
  private interface Changes {
    void ingest(long from, long to);

    void expire(long before);

    void reload(long load);
  }

  private final Changes changes;
  private final long rows;
  long oldest;
  long next;
  String rate = "";

  private LiveLoad(long rows, Changes changes) {
    this.changes = changes;
    this.rows = rows;
    next = rows;
  }

  Figure during(Supplier<Figure> queries) {
    AtomicBoolean done = new AtomicBoolean();
    // Not in the common pool, which has one thread here, and in which Parquet completes its
    // reads.
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(() -> write(done), Thread.ofPlatform()::start);
    try {
      return queries.get();
    } finally {
      done.set(true);
      writer.join();
    }
  }

  /** A load every tenth of a second, a reload after each 20 and an expiry after each 50. */
  private void write(AtomicBoolean done) {
    long start = System.nanoTime();
    int loads = 0;
    for (; !done.get(); loads++) {
      long due = start + loads * 1_000_000_000L * LOAD_ROWS / ROWS_PER_SECOND;
      // A park may end early, which would let the writer run ahead of the rate that it reports.
      while (System.nanoTime() < due) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      changes.ingest(next, next + LOAD_ROWS);
      next += LOAD_ROWS;
      if (loads % 20 == 0) {
        changes.reload((next - rows / 2) / LOAD_ROWS);
      }
      if (loads % 50 == 0) {
        oldest = next - rows;
        changes.expire(oldest);
      }
    }
    rate =
        String.format(
            Locale.ROOT,
            "%,.0f rows/s",
            1e9 * loads * LOAD_ROWS / (double) (System.nanoTime() - start));
  }

  private static long value(long time, long column) {
    return switch ((int) column) {
      case 0 -> LongRows.scatter(2 * time, USERS);
      case 1 -> LongRows.scatter(2 * time + 1, CATEGORIES);
      case 2 -> time;
      default -> time / LOAD_ROWS;
    };
  }

  static Dataset<Row> observations(SparkSession spark, long from, long to) {
    MapFunction<Long, Row> row =
        time -> RowFactory.create(value(time, 0), value(time, 1), value(time, 2), value(time, 3));
    return spark
        .range(from, to)
        .map(
            row,
            Encoders.row(StructType.fromDDL(String.join(" BIGINT, ", ROWS.names()) + " BIGINT")));
  }

  static LiveLoad throughApi(ColstoreTable table, long rows) {
    return new LiveLoad(
        rows,
        new Changes() {
          @Override
          public void ingest(long from, long to) {
            ROWS.write(
                (int) (to - from), (row, column) -> value(from + row, column), table::append);
          }

          @Override
          public void expire(long before) {
            table.delete(Where.less("observation_time", before));
          }

          @Override
          public void reload(long load) {
            try (TableTransaction reload = table.begin()) {
              reload.delete(Where.equal("load_id", load));
              ROWS.write(
                  LOAD_ROWS,
                  (row, column) -> value(load * LOAD_ROWS + row, column),
                  reload::append);
              reload.commit();
            }
          }
        });
  }

  static LiveLoad intoDelta(SparkSession spark, String path, long rows) {
    return new LiveLoad(
        rows,
        new Changes() {
          @Override
          public void ingest(long from, long to) {
            observations(spark, from, to)
                .coalesce(1)
                .write()
                .format("delta")
                .mode("append")
                .save(path);
          }

          @Override
          public void expire(long before) {
            spark.sql("DELETE FROM delta.`" + path + "` WHERE observation_time < " + before);
          }

          @Override
          public void reload(long load) {
            observations(spark, load * LOAD_ROWS, (load + 1) * LOAD_ROWS)
                .coalesce(1)
                .write()
                .format("delta")
                .mode("overwrite")
                .option("replaceWhere", "load_id = " + load)
                .save(path);
          }
        });
  }
}
