package io.colstore.spark.pushdown;

import static io.colstore.spark.read.scan.ColstoreScan.partitionKeys;

import io.colstore.spark.convert.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Scans that have a task for each partition of their table. Only Spark's own scan node tells it so.
 */
final class KeyedScans {
  private KeyedScans() {}

  static boolean anyUnder(LogicalPlan node) {
    return Seqs.list(node.collectLeaves()).stream()
        .anyMatch(leaf -> !partitionKeys(leaf).isEmpty());
  }

  /** Whether each group lies in one partition. */
  static boolean needsNoShuffle(Aggregate node) {
    List<LogicalPlan> leaves = Seqs.list(node.collectLeaves());
    List<Expression> keys = leaves.size() == 1 ? partitionKeys(leaves.getFirst()) : List.of();
    return !keys.isEmpty()
        && Seqs.list(node.groupingExpressions())
            .containsAll(Seqs.list(AttributeSet.apply(Seqs.seq(keys)).toSeq()));
  }
}
