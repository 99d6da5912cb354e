package io.colstore.spark.scan;

import io.colstore.spark.execution.Work;
import io.colstore.store.relation.Relation;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate or a top-N that Spark pushed into a scan. {@link DriverStrategy} plans it.
 *
 * @param relation what decides the rows, given the read
 */
record QueryScan(TableRead read, Relation relation, StructType readSchema, Work work)
    implements SupportsReportStatistics {

  /** The scan of a relation over one read, or null if the store declines it. */
  static @Nullable QueryScan of(TableRead read, Relation relation, StructType schema) {
    Work work = Queries.plan(relation, List.of(read));
    return work == null ? null : new QueryScan(read, relation, schema, work);
  }

  @Override
  public String description() {
    return "ColstoreScan " + work.description().get();
  }

  @Override
  public Statistics estimateStatistics() {
    long rows = work.estimatedRows();
    long bytes = rows * (ScanStatistics.ROW_OVERHEAD + readSchema.defaultSize());
    return new ScanStatistics(OptionalLong.of(bytes), OptionalLong.of(rows), Map.of());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof QueryScan that
        && read.equals(that.read)
        && relation.equals(that.relation);
  }

  @Override
  public int hashCode() {
    return read.hashCode();
  }

  @Override
  public String toString() {
    return description();
  }
}
