package io.colstore.spark.scan;

import io.colstore.spark.execution.Work;
import io.colstore.store.relation.Relation;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** An aggregate or a top-N that Spark pushed into a scan. {@link DriverStrategy} plans it. */
final class QueryScan extends ReadScan {
  private final StructType schema;
  private final Work work;

  private QueryScan(TableRead read, Relation relation, StructType schema, Work work) {
    super(read, relation);
    this.schema = schema;
    this.work = work;
  }

  /** The scan of a relation over one read, or null if the store declines it. */
  static @Nullable QueryScan of(TableRead read, Relation relation, StructType schema) {
    Work work = Queries.plan(relation, List.of(read));
    return work == null ? null : new QueryScan(read, relation, schema, work);
  }

  Work work() {
    return work;
  }

  @Override
  public StructType readSchema() {
    return schema;
  }

  @Override
  public String description() {
    return "ColstoreScan " + work.description().get();
  }

  @Override
  public Statistics estimateStatistics() {
    long rows = work.estimatedRows();
    long bytes = rows * (ScanStatistics.ROW_OVERHEAD + schema.defaultSize());
    return new ScanStatistics(OptionalLong.of(bytes), OptionalLong.of(rows), Map.of());
  }
}
