package io.colstore.spark.read.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.read.execution.ScanMetric;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.TableScanner;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Hands a scanner's batches to Spark. Spark closes it when the task ends in any way, and checks
 * between batches whether the task was killed.
 */
final class ScanPartitionReader implements PartitionReader<ColumnarBatch> {
  private final TableScanner scanner;
  private final ColumnarBatches batches;
  private long wanted;
  private @Nullable ColumnarBatch current;

  ScanPartitionReader(TableScanner scanner, ColumnarBatches batches, long limit) {
    wanted = limit;
    this.scanner = scanner;
    this.batches = batches;
  }

  @Override
  public boolean next() {
    StructVector rows = wanted > 0 ? scanner.next() : null;
    wanted -= rows == null ? 0 : rows.size();
    current = rows == null ? null : batches.view(rows);
    return current != null;
  }

  @Override
  public ColumnarBatch get() {
    return requireNonNull(current);
  }

  @Override
  public CustomTaskMetric[] currentMetricsValues() {
    return new CustomTaskMetric[] {
      ScanMetric.ROWS_SCANNED.of(scanner.rowsScanned()),
      ScanMetric.INDEX_LOOKUPS.of(scanner.indexLookups()),
      ScanMetric.REMOTE_REQUESTS.of(scanner.remoteRequests())
    };
  }

  @Override
  public void close() {
    scanner.close();
  }
}
