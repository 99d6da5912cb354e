package io.colstore.spark.write.cluster;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.spark.shim.LocalBlocks;
import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.write.load.RowDigest;
import io.colstore.store.write.load.SortedIntake;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * The rows that each task of a write has set aside. If they were lost with their executor, that
 * task's share of the query is computed again, and must give the same rows.
 */
final class SetAsideRdd extends RDD<StructVector> {
  private static final long serialVersionUID = 1;

  /** An executor can be gone before the driver knows, so later attempts do not look for blocks. */
  private static final int ATTEMPTS_WITH_BLOCKS = 2;

  private record Share(int index, Partition input, SortedLoad.Kept kept) implements Partition {}

  private final RDD<InternalRow> query;
  private final String table;
  private final TableDefinition definition;
  private final transient Partition[] shares;

  SetAsideRdd(
      RDD<InternalRow> query,
      String table,
      TableDefinition definition,
      List<SortedLoad.Kept> kept) {
    super(query, ClassTag.apply(StructVector.class));
    this.query = query;
    this.table = table;
    this.definition = definition;
    shares = new Partition[kept.size()];
    Arrays.setAll(shares, task -> new Share(task, query.partitions()[task], kept.get(task)));
  }

  @Override
  public Partition[] getPartitions() {
    return shares;
  }

  @Override
  public Seq<String> getPreferredLocations(Partition share) {
    return ScalaSeqs.seq(List.of(((Share) share).kept.blocks().executor()));
  }

  @Override
  public scala.collection.Iterator<StructVector> compute(Partition partition, TaskContext task) {
    Share share = (Share) partition;
    LocalBlocks blocks = share.kept.blocks();
    int count = share.kept.rows().blocks();
    return CollectionConverters.asScala(
        count == 0 || (task.attemptNumber() < ATTEMPTS_WITH_BLOCKS && blocks.exist(count))
            ? IntStream.range(0, count)
                .mapToObj(block -> ArrowRows.read(blocks.get(block)).rows())
                .iterator()
            : recompute(share, task));
  }

  private Iterator<StructVector> recompute(Share share, TaskContext task) {
    Iterator<InternalRow> rows = CollectionConverters.asJava(query.iterator(share.input, task));
    for (long skipped = 0; skipped < share.kept.written() && rows.hasNext(); skipped++) {
      rows.next();
    }
    RowDigest digest = new RowDigest(definition);
    RowCollector collector = new RowCollector(definition.schema().columns());
    Supplier<StructVector> nextBlock =
        () -> {
          StructVector block = new StructVector(definition.schema().columns());
          while (rows.hasNext() && block.bytes() < SortedIntake.BLOCK_BYTES) {
            while (rows.hasNext() && !collector.isFull()) {
              collector.add(rows.next());
            }
            collector.drainTo(batch -> block.append(batch, RowSelection.range(0, batch.size())));
          }
          digest.add(block);
          if (block.size() == 0 && digest.value() != share.kept.rows().digest()) {
            throw new ColstoreException(
                "The write to %s lost rows with an executor, and its query gave other rows when it was run again. Nothing was committed. Repeat the write, or checkpoint the DataFrame first."
                    .formatted(table));
          }
          return block;
        };
    return Stream.generate(nextBlock).takeWhile(block -> block.size() > 0).iterator();
  }
}
