package io.colstore.spark.scan;

import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.jspecify.annotations.Nullable;

/**
 * A read as Spark's plans hold it. Spark reuses the exchanges and subqueries of scans that are
 * equal.
 */
abstract sealed class ReadScan implements SupportsReportStatistics permits ColstoreScan, QueryScan {
  final TableRead read;
  private final Object pushed;

  /** {@code pushed} is whatever decides the rows, given the read. */
  ReadScan(TableRead read, Object pushed) {
    this.read = read;
    this.pushed = pushed;
  }

  @Override
  public abstract String description();

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof ReadScan scan && read.equals(scan.read) && pushed.equals(scan.pushed);
  }

  @Override
  public final int hashCode() {
    return read.hashCode();
  }

  @Override
  public final String toString() {
    return description();
  }
}
