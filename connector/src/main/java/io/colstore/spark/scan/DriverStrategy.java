package io.colstore.spark.scan;

import io.colstore.spark.execution.StoreStrategy;
import io.colstore.spark.execution.Work;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.jspecify.annotations.Nullable;

/**
 * Plans the scans that end on the driver: those of few rows, and pushed aggregates and top-N.
 * Spark's {@code LocalScan} would read while planning, show neither filters nor metrics, and still
 * start a job for any projection above it.
 */
final class DriverStrategy extends StoreStrategy {
  @Override
  protected @Nullable Work work(LogicalPlan node, long limit, boolean isAnswer) {
    if (node instanceof DataSourceV2ScanRelation relation
        && relation.scan() instanceof QueryScan scan) {
      return scan.work();
    }
    // Only Spark's own scan node tells the operators above it of a table's partitions.
    boolean isKeyed = !ColstoreScan.partitionKeys(node).isEmpty();
    TableRead read = isKeyed && !isAnswer ? null : ColstoreScan.pushable(node);
    Work.Lookup lookup = read == null ? null : FewRows.find(read, limit);
    if (read == null || lookup == null) {
      return null;
    }
    return new Work(
        lookup,
        read.columns(),
        List.of(read.plan()),
        read.settings(),
        read::isOutdated,
        () -> read + " kernels=" + read.settings().kernels().name());
  }

  /** Spark would plan these together with the scan below them, as a batch, which it is not. */
  @Override
  protected @Nullable SparkPlan otherwise(LogicalPlan node) {
    return switch (node) {
      case Project project when isQuery(project.child()) ->
          new ProjectExec(project.projectList(), planLater(project.child()));
      case Filter filter when isQuery(filter.child()) ->
          new FilterExec(filter.condition(), planLater(filter.child()));
      default -> null;
    };
  }

  private static boolean isQuery(LogicalPlan node) {
    return switch (node) {
      case Project _, Filter _ -> isQuery(node.children().head());
      case DataSourceV2ScanRelation relation -> relation.scan() instanceof QueryScan;
      default -> false;
    };
  }
}
