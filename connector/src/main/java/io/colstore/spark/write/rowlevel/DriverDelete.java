package io.colstore.spark.write.rowlevel;

import io.colstore.spark.read.scan.IndexedAccess;
import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.write.StatementConditions;
import io.colstore.spark.write.WriteOperation;
import io.colstore.spark.write.maintenance.MergeJobRunner;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.Slice;
import org.apache.spark.sql.classic.SparkSession;
import org.jspecify.annotations.Nullable;

/** A DELETE whose rows the store finds by itself, on the driver. */
public record DriverDelete(Storage storage, Snapshot base, Predicate rows) {
  /** Testing this many rows takes one thread about as long as the smallest Spark job. */
  private static final long MAX_TESTED_ROWS = 1 << 22;

  /** A seek is charged this fraction of a scan, since it may still match many rows. */
  private static final int SEEK_GAIN = 64;

  /** Null if the store cannot evaluate the condition. */
  public static @Nullable DriverDelete of(
      Storage storage,
      Snapshot base,
      org.apache.spark.sql.connector.expressions.filter.Predicate[] condition) {
    Predicate rows = StatementConditions.translate(base.definition().schema(), condition);
    return rows == null ? null : new DriverDelete(storage, base, rows);
  }

  /** Whether it touches so little data that a job would not pay. */
  public boolean isCheap() {
    long tested = 0;
    for (Slice slice : ScanPlan.of(base, rows).task().slices()) {
      if (!slice.predicate().equals(Predicate.TRUE)) {
        tested += IndexedAccess.isSeekable(base, slice) ? slice.rows() / SEEK_GAIN : slice.rows();
      }
    }
    return tested <= MAX_TESTED_ROWS;
  }

  public void run() {
    SessionSettings.current().limitMemory();
    MergeJobRunner.table(storage)
        .begin(base, WriteOperation.DELETE.name())
        .deleteWhere(rows)
        .commit();
    CachedQueries.refresh(SparkSession.active(), storage);
  }
}
