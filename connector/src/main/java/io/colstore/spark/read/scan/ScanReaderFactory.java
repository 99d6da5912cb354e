package io.colstore.spark.read.scan;

import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.session.TaskPlacement;
import io.colstore.store.data.type.Field;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.TableScanner;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** What every task of a scan is sent, beside its own partition. */
record ScanReaderFactory(Storage storage, List<Field> columns, long limit, SessionSettings settings)
    implements PartitionReaderFactory {
  /** The rows that one task reads. */
  interface Work extends InputPartition {
    ScanTask task();
  }

  /** Rows of any partitions. */
  record Partition(ScanTask task, String[] preferredLocations) implements Work {}

  /** Tasks that prefer the executors which have their segments. */
  static InputPartition[] partitions(Storage storage, List<ScanTask> tasks) {
    List<String[]> places = places(storage, tasks);
    return IntStream.range(0, tasks.size())
        .mapToObj(i -> new Partition(tasks.get(i), places.get(i)))
        .toArray(InputPartition[]::new);
  }

  static List<String[]> places(Storage storage, Collection<ScanTask> tasks) {
    List<List<Slice>> remote =
        tasks.stream().map(task -> storage.isRemote() ? task.slices() : List.<Slice>of()).toList();
    return TaskPlacement.of(SparkSession.active().sparkContext(), remote).stream()
        .map(places -> places.toArray(String[]::new))
        .toList();
  }

  @Override
  public boolean supportColumnarReads(InputPartition partition) {
    return true;
  }

  @Override
  public PartitionReader<InternalRow> createReader(InputPartition partition) {
    throw new UnsupportedOperationException("A colstore scan returns only batches.");
  }

  @Override
  public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
    settings.limitMemory();
    ColumnarBatches batches = new ColumnarBatches(columns);
    ScanTask task = ((Work) partition).task();
    return new ScanPartitionReader(
        new TableScanner(storage, task, columns, settings.kernels()), batches, limit);
  }
}
