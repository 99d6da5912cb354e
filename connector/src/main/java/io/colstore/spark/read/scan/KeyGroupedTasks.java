package io.colstore.spark.read.scan;

import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.table.SnapshotPartitions;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.HasPartitionKey;
import org.apache.spark.sql.connector.read.InputPartition;
import org.jspecify.annotations.Nullable;

/**
 * A scan of a partitioned table as one task for each partition, which lets Spark join and aggregate
 * on the partitioning with no shuffle.
 */
record KeyGroupedTasks(TableRead read, Map<Value.Items, ScanTask> tasks) {
  /**
   * Tasks for smaller partitions than this cost more than a shuffle of their rows, if there are
   * many.
   */
  private static final long MIN_ROWS = 1 << 14;

  /**
   * Partitions are many above this number for each core. With fewer partitions than cores, a
   * shuffle is cheaper once they average this many times {@link #MIN_ROWS}.
   */
  private static final int FEW_WAVES = 32;

  /** The rows of one partition. */
  record Keyed(ScanTask task, InternalRow partitionKey, String[] preferredLocations)
      implements ScanReaderFactory.Work, HasPartitionKey {}

  /**
   * Null unless the scan has the partitioning's columns, and its partitions make tasks of a
   * sensible size.
   */
  static @Nullable KeyGroupedTasks of(TableRead read, int parallelism) {
    List<Partitioner> partitioners = read.snapshot().definition().keys().partitions();
    Set<Integer> columns = read.columns().stream().map(Field::id).collect(Collectors.toSet());
    if (partitioners.isEmpty()
        || !partitioners.stream().allMatch(partitioner -> columns.contains(partitioner.field()))) {
      return null;
    }
    KeyGroupedTasks keyed = of(read, read.plan());
    long partitions = keyed.tasks.size();
    long rows = read.plan().rows();
    boolean tooFew = partitions < parallelism && rows > FEW_WAVES * MIN_ROWS * partitions;
    boolean tooMany = partitions > (long) FEW_WAVES * parallelism && rows < MIN_ROWS * partitions;
    return partitions > 0 && !tooFew && !tooMany ? keyed : null;
  }

  /** The tasks of any plan of a read. */
  static KeyGroupedTasks of(TableRead read, ScanPlan plan) {
    return new KeyGroupedTasks(
        read, new SnapshotPartitions(read.storage(), read.snapshot()).tasks(plan.task()));
  }

  InputPartition[] partitions() {
    TableDefinition definition = read.snapshot().definition();
    Iterator<String[]> places = ScanReaderFactory.places(read.storage(), tasks.values()).iterator();
    List<InputPartition> keyed = new ArrayList<>();
    tasks.forEach(
        (key, task) ->
            keyed.add(new Keyed(task, PartitionTransforms.key(definition, key), places.next())));
    return keyed.toArray(InputPartition[]::new);
  }
}
