package io.colstore.spark.scan;

import io.colstore.spark.session.Settings;
import io.colstore.spark.vector.Batches;
import io.colstore.store.scan.ScanTask;
import io.colstore.store.scan.Scanner;
import io.colstore.store.storage.Storage;
import io.colstore.store.type.Field;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** What every task of a scan is sent, beside its own partition. */
record ScanReaders(Storage storage, List<Field> columns, long limit, Settings settings)
    implements PartitionReaderFactory {
  /** The rows that one task reads. */
  interface Work extends InputPartition {
    ScanTask task();
  }

  /** Rows of any partitions. */
  record Partition(ScanTask task) implements Work {}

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
    Batches batches = new Batches(columns);
    ScanTask task = ((Work) partition).task();
    return new ScanReader(new Scanner(storage, task, columns, settings.kernels()), batches, limit);
  }
}
