package io.colstore.spark.read.scan;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.filter.FilterTranslator;
import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.spark.read.execution.ScanMetric;
import io.colstore.spark.read.execution.SparkFallback;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.read.scan.ScanPlan;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.SortDirection;
import org.apache.spark.sql.connector.expressions.SortOrder;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.SupportsReportOrdering;
import org.apache.spark.sql.connector.read.SupportsReportPartitioning;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.connector.read.SupportsRuntimeV2Filtering;
import org.apache.spark.sql.connector.read.partitioning.KeyGroupedPartitioning;
import org.apache.spark.sql.connector.read.partitioning.Partitioning;
import org.apache.spark.sql.connector.read.partitioning.UnknownPartitioning;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A read of a table in Spark's tasks. Spark reuses the exchanges and subqueries of equal ones. */
public final class ColstoreScan
    implements Batch,
        SupportsReportStatistics,
        SupportsReportOrdering,
        SupportsReportPartitioning,
        SupportsRuntimeV2Filtering {
  final TableRead read;
  private final long limit;
  private final boolean forChange;
  private final CaseInsensitiveStringMap options;
  private final @Nullable KeyGroupedTasks keyed;

  /**
   * One scan can be in several places of a plan, each with runtime filters of its own. Spark hands
   * them over and then asks for the tasks in the same thread, so they last for just that call.
   */
  @SuppressWarnings("ThreadLocalUsage") // It is emptied by that call.
  private final ThreadLocal<ScanPlan> narrowed = new ThreadLocal<>();

  private volatile ScanPlan reported;
  private @Nullable ScanStatistics statistics;
  private @Nullable String description;

  /** A task may stop after {@code limit} rows. */
  ColstoreScan(
      TableRead read,
      long limit,
      boolean forChange,
      boolean byPartition,
      CaseInsensitiveStringMap options) {
    this.read = read;
    this.limit = limit;
    this.forChange = forChange;
    this.options = options;

    keyed = byPartition ? KeyGroupedTasks.of(read, SessionInternals.active().parallelism()) : null;
    reported = read.plan();
  }

  /** The scan that a node is, or null. */
  static @Nullable ColstoreScan of(LogicalPlan node) {
    return node instanceof DataSourceV2ScanRelation relation
            && relation.scan() instanceof ColstoreScan scan
        ? scan
        : null;
  }

  /** What a node reads, if it is a scan that the store may take over with more above it. */
  public static @Nullable TableRead pushable(LogicalPlan node) {
    ColstoreScan scan = of(node);
    return scan != null
            && !SparkFallback.isLeftToSpark(node)
            && scan.read.settings().pushdown() == SessionSettings.Pushdown.ALL
        ? scan.read
        : null;
  }

  /** Whether a node is the scan of the table that a statement changes. */
  public static boolean isForChange(LogicalPlan node) {
    ColstoreScan scan = of(node);
    return scan != null && scan.forChange;
  }

  /** The partitioning of a node that is a scan with a task for each partition; else nothing. */
  public static List<Expression> partitionKeys(LogicalPlan node) {
    return node instanceof DataSourceV2ScanRelation scan
            && scan.keyGroupedPartitioning().isDefined()
        ? ScalaSeqs.list(scan.keyGroupedPartitioning().get())
        : List.of();
  }

  @Override
  public StructType readSchema() {
    return read.schema();
  }

  @Override
  public String description() {
    if (description == null) {
      description =
          "ColstoreScan %s%s kernels=%s"
              .formatted(
                  read,
                  limit == Long.MAX_VALUE ? "" : " limit=" + limit,
                  read.settings().kernels().name());
    }
    return description;
  }

  @Override
  public Batch toBatch() {
    return this;
  }

  @Override
  public ColumnarSupportMode columnarSupportMode() {
    return ColumnarSupportMode.SUPPORTED;
  }

  @Override
  public MicroBatchStream toMicroBatchStream(String checkpoint) {
    return new TableStream(read, options);
  }

  @Override
  public Partitioning outputPartitioning() {
    return keyed == null
        ? new UnknownPartitioning(0)
        : new KeyGroupedPartitioning(
            PartitionTransforms.toSpark(read.snapshot().definition()), keyed.tasks().size());
  }

  @Override
  public SortOrder[] outputOrdering() {
    return read.order().stream()
        .map(key -> Expressions.sort(V2Expressions.column(key.name()), SortDirection.ASCENDING))
        .toArray(SortOrder[]::new);
  }

  /**
   * None for a change: Spark would run the statement's condition once more to collect their values.
   */
  @Override
  public NamedReference[] filterAttributes() {
    return forChange || read.settings().pushdown() == SessionSettings.Pushdown.NONE
        ? new NamedReference[0]
        : read.columns().stream()
            .filter(column -> column.isComparable() && column.id() > 0)
            .map(column -> V2Expressions.column(column.name()))
            .toArray(NamedReference[]::new);
  }

  @Override
  public void filter(org.apache.spark.sql.connector.expressions.filter.Predicate[] predicates) {
    FilterTranslator translator = new FilterTranslator(read.snapshot().definition().schema());
    List<Predicate> parts = new ArrayList<>(List.of(read.predicate()));
    for (var predicate : predicates) {
      parts.add(translator.atLeast(predicate));
    }
    narrowed.set(read.plan(Predicate.and(parts)));
  }

  @Override
  public InputPartition[] planInputPartitions() {
    boolean isNarrowed = narrowed.get() != null;
    ScanPlan plan = isNarrowed ? narrowed.get() : read.plan();
    narrowed.remove();
    reported = plan;
    if (keyed != null) {
      return (isNarrowed ? KeyGroupedTasks.of(read, plan) : keyed).partitions();
    }
    int parallelism = SessionInternals.active().parallelism();
    return ScanReaderFactory.partitions(read.storage(), plan.tasks(parallelism, read.columns()));
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new ScanReaderFactory(read.storage(), read.columns(), limit, read.settings());
  }

  @Override
  public ScanStatistics estimateStatistics() {
    if (statistics == null) {
      statistics = ScanStatistics.of(read);
    }
    return statistics;
  }

  @Override
  public CustomMetric[] supportedCustomMetrics() {
    return ScanMetric.declarations();
  }

  @Override
  public CustomTaskMetric[] reportDriverMetrics() {
    return ScanMetric.ofSegments(List.of(reported));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ColstoreScan scan && read.equals(scan.read) && limit == scan.limit;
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
