package io.colstore.spark.command;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.StatementTable;
import io.colstore.spark.shim.ScalaCalls;
import java.util.Map;
import org.apache.spark.sql.catalyst.plans.logical.InsertOnlyMerge;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.PartialFunction;

/**
 * Spark plans a {@code MERGE} that only inserts as an ordinary join with its target, for which it
 * takes a cached copy if there is one. That may lack rows which another process has written.
 */
final class UncachedMerge {
  private UncachedMerge() {}

  /** A plan that reads the target itself, or null if Spark's own does. */
  static @Nullable SparkPlan of(SparkSession session, InsertOnlyMerge merge) {
    if (!(merge.table() instanceof DataSourceV2Relation target)
        || !(target.table() instanceof SparkTable table)
        || table instanceof StatementTable
        || !merge.query().exists(InMemoryRelation.class::isInstance)) {
      return null;
    }
    DataSourceV2Relation own = ScalaCalls.copy(target, Map.of("table", StatementTable.of(table)));
    LogicalPlan query =
        merge
            .analyzedQuery()
            .get()
            .transformUp(
                PartialFunction.fromFunction(
                    node ->
                        node instanceof DataSourceV2Relation read
                                && read.output().equals(target.output())
                            ? own
                            : node));
    LogicalPlan again =
        ScalaCalls.copy(
            merge,
            Map.of(
                "table",
                own,
                "query",
                query,
                "write",
                Option.empty(),
                "analyzedQuery",
                Option.empty()));
    return new DriverCommandExec(
        "merge into " + table.name(), () -> Dataset.ofRows(session, again));
  }
}
