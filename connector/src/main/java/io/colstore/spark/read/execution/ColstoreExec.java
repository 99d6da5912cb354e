package io.colstore.spark.read.execution;

import io.colstore.engine.runtime.Query;
import io.colstore.spark.convert.ScalaSeqs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.SinglePartition$;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.collection.Iterator;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * The leaf of a physical plan that stands for a pushed subtree. Work that ends on the driver gives
 * rows, and needs no further job to be collected or broadcast; other work gives batches in tasks.
 * Spark serializes the node with the operators above it, but tasks use nothing of it.
 */
public final class ColstoreExec extends SparkPlan {
  private static final long serialVersionUID = 1;
  private static final String OUTPUT_ROWS = "numOutputRows";

  private static final String SPILLED_BYTES = "spilledBytes";
  private static final String EXCHANGED_BYTES = "exchangedBytes";

  private final Seq<Attribute> output;
  private final transient PushedPlan pushed;
  private transient scala.collection.immutable.@Nullable Map<String, SQLMetric> metrics;

  /** Spark copies nodes by reflection, through this. */
  public ColstoreExec(Seq<Attribute> output, PushedPlan pushed) {
    this.output = output;
    this.pushed = pushed;
  }

  @Override
  public boolean supportsColumnar() {
    return pushed != null && !pushed.work().endsOnDriver();
  }

  @Override
  public Partitioning outputPartitioning() {
    return supportsColumnar() ? super.outputPartitioning() : SinglePartition$.MODULE$;
  }

  @Override
  public RDD<ColumnarBatch> doExecuteColumnar() {
    Query query =
        pushed.work().supplied(((StoreWork.Distributed) pushed.work().source()).query(), session());
    report();
    var job = new QueryJob(sparkContext(), pushed.work().settings(), metricUpdater());
    // The job outlives this call, so the tasks free what they share when the last one ends.
    return new QueryRdd.Rows(job, query.start(job), pushed.work());
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return onDriver(
        DriverLimits.relayed(sparkContext()),
        rows ->
            sparkContext()
                .parallelize(
                    ScalaSeqs.seq(Arrays.asList(rows)), 1, ClassTag.apply(InternalRow.class)),
        other -> SparkFallback.inOnePartition(other.execute()));
  }

  @Override
  public InternalRow[] executeCollect() {
    return onDriver(
        DriverLimits.collected(sparkContext()), rows -> rows, SparkPlan::executeCollect);
  }

  /**
   * Runs the work, or else another plan in the same way, so that its rows stay off the driver
   * unless they are wanted there.
   */
  private <T> T onDriver(
      long mostBytes, Function<InternalRow[], T> fromRows, Function<SparkPlan, T> fromPlan) {
    SparkPlan renewed = OutdatedPlans.renewed(this, pushed);
    if (renewed != null) {
      return fromPlan.apply(renewed);
    }
    InternalRow[] rows;
    try {
      rows = DriverRun.rows(session(), pushed, metricUpdater(), mostBytes);
    } catch (Exception failure) {
      SparkPlan instead = SparkFallback.after(failure, session(), pushed.subtree());
      if (instead == null) {
        throw failure;
      }
      return fromPlan.apply(instead);
    }
    longMetric(OUTPUT_ROWS).add(rows.length);
    report();
    return fromRows.apply(rows);
  }

  @Override
  public Tuple2<Object, Iterator<InternalRow>> executeCollectIterator() {
    List<InternalRow> rows = Arrays.asList(executeCollect());
    return new Tuple2<>((long) rows.size(), CollectionConverters.asScala(rows.iterator()));
  }

  @Override
  public Iterator<InternalRow> executeToIterator() {
    return onDriver(
        DriverLimits.collected(sparkContext()),
        rows -> CollectionConverters.asScala(Arrays.asList(rows).iterator()),
        SparkPlan::executeToIterator);
  }

  @Override
  public InternalRow[] executeTake(int count) {
    return onDriver(
        DriverLimits.collected(sparkContext()),
        rows -> Arrays.copyOf(rows, Math.min(count, rows.length)),
        other -> other.executeTake(count));
  }

  @Override
  public InternalRow[] executeTail(int count) {
    return onDriver(
        DriverLimits.collected(sparkContext()),
        rows -> Arrays.copyOfRange(rows, Math.max(0, rows.length - count), rows.length),
        other -> other.executeTail(count));
  }

  @Override
  public synchronized scala.collection.immutable.Map<String, SQLMetric> metrics() {
    if (metrics == null) {
      Map<String, SQLMetric> made = new HashMap<>();
      made.put(OUTPUT_ROWS, SQLMetrics.createMetric(sparkContext(), "number of output rows"));
      for (String bytes : List.of(SPILLED_BYTES, EXCHANGED_BYTES)) {
        made.put(bytes, SQLMetrics.createMetric(sparkContext(), bytes));
      }
      for (ScanMetric metric : ScanMetric.values()) {
        made.put(metric.key(), SQLMetrics.createMetric(sparkContext(), metric.key()));
      }
      metrics = scala.collection.immutable.Map.from(CollectionConverters.asScala(made));
    }
    return metrics;
  }

  private ScanMetricUpdater metricUpdater() {
    return new ScanMetricUpdater(
        longMetric(ScanMetric.ROWS_SCANNED.key()),
        longMetric(ScanMetric.INDEX_LOOKUPS.key()),
        longMetric(ScanMetric.REMOTE_REQUESTS.key()),
        longMetric(OUTPUT_ROWS),
        longMetric(SPILLED_BYTES),
        longMetric(EXCHANGED_BYTES));
  }

  /** Sends the UI what the driver has counted. The UI adds up the tasks' counts itself. */
  private void report() {
    List<SQLMetric> counted = new ArrayList<>();
    for (CustomTaskMetric reading : ScanMetric.ofSegments(pushed.work().tables())) {
      counted.add(longMetric(reading.name()));
      counted.getLast().set(reading.value());
    }
    ScanMetricUpdater metricUpdater = metricUpdater();
    counted.add(metricUpdater.outputRows());
    if (pushed.work().source() instanceof StoreWork.Lookup
        || pushed.work().source() instanceof StoreWork.Small) {
      counted.addAll(
          List.of(
              metricUpdater.rowsScanned(),
              metricUpdater.indexLookups(),
              metricUpdater.remoteRequests()));
    }

    SQLMetrics.postDriverMetricUpdates(
        sparkContext(), OutdatedPlans.action(sparkContext()), ScalaSeqs.seq(counted));
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet();
  }

  @Override
  public String nodeName() {
    return "ColstoreScan";
  }

  @Override
  public Seq<SparkPlan> children() {
    return ScalaSeqs.seq(List.of());
  }

  @Override
  public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return this;
  }

  @Override
  public int productArity() {
    return 2;
  }

  @Override
  public Object productElement(int index) {
    return new Object[] {output, pushed}[index];
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof ColstoreExec;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ColstoreExec that
        && output.equals(that.output)
        && pushed.equals(that.pushed);
  }

  @Override
  public int hashCode() {
    return 31 * output.hashCode() + Objects.hashCode(pushed);
  }
}
