package io.colstore.spark.read.execution;

import io.colstore.engine.batch.OverBudgetException;
import io.colstore.spark.convert.ScalaSeqs;
import java.io.Serializable;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.Partition;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;
import scala.reflect.ClassTag;

/**
 * Hands a pushed subtree back to Spark, whose operators spill, when an estimate was so low that the
 * store ran out of its budget, or has too much for the driver. Spark reads the same snapshots.
 */
public final class SparkFallback {
  private static final Logger LOG = LoggerFactory.getLogger(SparkFallback.class);
  private static final TreeNodeTag<Boolean> LEFT_TO_SPARK =
      new TreeNodeTag<>("colstore.leftToSpark");

  private SparkFallback() {}

  /** Whether nothing above this scan may be pushed. */
  public static boolean isLeftToSpark(LogicalPlan scan) {
    return scan.getTagValue(LEFT_TO_SPARK).isDefined();
  }

  /** Spark's plan for a subtree, or null if that would not get past this failure. */
  static @Nullable SparkPlan after(Exception failure, SparkSession spark, LogicalPlan subtree) {
    if (failure instanceof DriverRun.TooLargeException) {
      LOG.warn("A query has too many rows for the driver, so Spark runs it again.");
    } else if (ExceptionUtils.indexOfType(failure, OverBudgetException.class) >= 0) {
      LOG.warn("A query outgrew its share of the heap in the store, so Spark runs it again.");
    } else {
      return null;
    }
    ScalaSeqs.list(subtree.subqueriesAll()).forEach(SparkFallback::leaveToSpark);
    leaveToSpark(subtree);
    return QueryExecution.prepareExecutedPlan(spark, subtree);
  }

  /** The rows in their order as one partition, which the operators above were planned to get. */
  static RDD<InternalRow> inOnePartition(RDD<InternalRow> rows) {
    return rows.getNumPartitions() == 0
        ? rows.context()
            .parallelize(
                ScalaSeqs.<InternalRow>seq(List.of()), 1, ClassTag.apply(InternalRow.class))
        : rows.coalesce(1, false, Option.apply(new InOrder()), null);
  }

  /** Spark's own coalescer would order the partitions by where they lie. */
  private static final class InOrder implements PartitionCoalescer, Serializable {
    private static final long serialVersionUID = 1;

    @Override
    public PartitionGroup[] coalesce(int count, RDD<?> parent) {
      PartitionGroup all = new PartitionGroup(Option.empty());
      for (Partition partition : parent.partitions()) {
        all.partitions().addOne(partition);
      }
      return new PartitionGroup[] {all};
    }
  }

  private static void leaveToSpark(LogicalPlan plan) {
    ScalaSeqs.list(plan.collectLeaves()).forEach(scan -> scan.setTagValue(LEFT_TO_SPARK, true));
  }
}
