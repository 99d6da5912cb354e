package io.colstore.spark.pushdown;

import static io.colstore.spark.read.scan.ColstoreScan.partitionKeys;

import io.colstore.spark.convert.ScalaSeqs;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Scans that have a task for each partition of their table. Only Spark's own scan node tells it so.
 */
final class KeyGroupedScans {
  private KeyGroupedScans() {}

  static boolean anyUnder(LogicalPlan node) {
    return ScalaSeqs.list(node.collectLeaves()).stream()
        .anyMatch(leaf -> !partitionKeys(leaf).isEmpty());
  }

  /** Whether each group lies in one partition. */
  static boolean needsNoShuffle(Aggregate node) {
    List<LogicalPlan> leaves = ScalaSeqs.list(node.collectLeaves());
    List<Expression> keys = leaves.size() == 1 ? partitionKeys(leaves.getFirst()) : List.of();
    return !keys.isEmpty()
        && ScalaSeqs.list(node.groupingExpressions())
            .containsAll(ScalaSeqs.list(AttributeSet.apply(ScalaSeqs.seq(keys)).toSeq()));
  }
}
