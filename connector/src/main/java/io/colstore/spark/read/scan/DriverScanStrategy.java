package io.colstore.spark.read.scan;

import io.colstore.spark.read.execution.StoreStrategy;
import io.colstore.spark.read.execution.StoreWork;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/**
 * Plans the scans of few rows, which the driver reads itself. Spark's {@code LocalScan} would read
 * while planning, show neither filters nor metrics, and still start a job for any projection above
 * it.
 */
final class DriverScanStrategy extends StoreStrategy {
  @Override
  protected @Nullable StoreWork work(LogicalPlan node, long limit, boolean isAnswer) {
    // Only Spark's own scan node tells the operators above it of a table's partitions.
    boolean isKeyed = !ColstoreScan.partitionKeys(node).isEmpty();
    TableRead read =
        (isKeyed && !isAnswer) || ColstoreScan.isForChange(node)
            ? null
            : ColstoreScan.pushable(node);
    StoreWork.Lookup lookup = read == null ? null : SmallScans.find(read, limit);
    if (read == null || lookup == null) {
      return null;
    }
    return new StoreWork(
        lookup,
        read.columns(),
        List.of(read.plan()),
        List.of(),
        read.settings(),
        read::isOutdated,
        () -> read + " kernels=" + read.settings().kernels().name());
  }

  /** This is no optimizer rule because a session's first query has none of ours. */
  @Override
  protected @Nullable SparkPlan otherwise(LogicalPlan node) {
    LogicalPlan mended = FailingFilters.mend(node);
    return mended == null ? null : planLater(mended);
  }
}
