package io.colstore.spark.scan;

import io.colstore.spark.session.Settings;
import io.colstore.store.definition.Definition;
import io.colstore.store.log.Snapshot;
import io.colstore.store.predicate.Predicate;
import io.colstore.store.scan.ScanPlan;
import io.colstore.store.storage.Storage;
import io.colstore.store.type.Field;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A read of some columns of the rows of one snapshot that meet a predicate. Spark reuses the
 * exchanges and subqueries of scans that are equal.
 */
final class ColstoreScan implements Batch, SupportsReportStatistics {
  private static final int MAX_FILTER_TEXT = 1000;

  /** All that decides the rows. */
  private record Identity(
      String location, Object table, long version, Predicate predicate, StructType schema) {}

  private final Storage storage;
  private final Identity identity;
  private final List<Field> columns;
  private final ScanPlan plan;
  private final Settings settings;
  private final String description;
  private final int hash;
  private @Nullable ScanStatistics statistics;

  ColstoreScan(
      Storage storage,
      Snapshot snapshot,
      StructType schema,
      Predicate predicate,
      List<? extends Expression> pushed,
      Settings settings) {
    this.storage = storage;
    this.settings = settings;
    settings.limitMemory();
    Definition definition = snapshot.definition();
    identity =
        new Identity(storage.location(), definition.id(), snapshot.version(), predicate, schema);
    hash = identity.hashCode();
    columns = RowAddress.resolve(definition.schema().columns(), schema);
    plan = ScanPlan.of(snapshot, predicate);
    description =
        "ColstoreScan %s version=%s filters=[%s] columns=%s kernels=%s"
            .formatted(
                storage.location(),
                snapshot.version(),
                describe(pushed),
                schema.simpleString(),
                settings.kernels().name());
  }

  private static String describe(List<? extends Expression> pushed) {
    String text = pushed.stream().map(Expression::describe).collect(Collectors.joining(", "));
    return text.length() > MAX_FILTER_TEXT ? text.substring(0, MAX_FILTER_TEXT) + "..." : text;
  }

  @Override
  public StructType readSchema() {
    return identity.schema();
  }

  @Override
  public String description() {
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
  public InputPartition[] planInputPartitions() {
    return plan.tasks(SparkSession.active().leafNodeDefaultParallelism(), columns).stream()
        .map(ScanReaders.Partition::new)
        .toArray(InputPartition[]::new);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new ScanReaders(storage, columns, settings);
  }

  @Override
  public ScanStatistics estimateStatistics() {
    if (statistics == null) {
      statistics = ScanStatistics.of(plan, columns, readSchema());
    }
    return statistics;
  }

  @Override
  public CustomMetric[] supportedCustomMetrics() {
    return ScanMetric.declarations();
  }

  @Override
  public CustomTaskMetric[] reportDriverMetrics() {
    return new CustomTaskMetric[] {
      ScanMetric.SEGMENTS_TOTAL.of(plan.segmentsTotal()),
      ScanMetric.SEGMENTS_SKIPPED.of(plan.segmentsSkipped()),
      ScanMetric.SEGMENTS_ENCLOSED.of(plan.segmentsEnclosed())
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ColstoreScan scan && identity.equals(scan.identity);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return description;
  }
}
