package io.colstore.store.write.load;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.partition.StorageOrder;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.Routing;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/** What the tasks of a {@link RangeLoad} do with batches that have the table's columns. */
record LoadTasks(Storage storage, TableDefinition definition) implements Serializable {
  /** The rows of parts that are written already, a block at a time. */
  Stream<StructVector> read(WriteResult written) {
    List<Slice> blocks = new ArrayList<>();
    for (WriteResult.Part part : written.parts()) {
      for (Slice whole : part.task(definition.schema(), Predicate.TRUE).slices()) {
        // A slice starts at a zone.
        long zones =
            SortedIntake.BLOCK_BYTES
                / Math.max(1, whole.source().rowBytes())
                / ValueMatcher.MAX_ROWS;
        int step = (int) Math.max(1, zones) * ValueMatcher.MAX_ROWS;
        for (int from = 0; from < whole.to(); from += step) {
          blocks.add(
              new Slice(whole.source(), from, Math.min(whole.to(), from + step), Predicate.TRUE));
        }
      }
    }
    return blocks.stream()
        .map(
            block ->
                TableScanner.readAll(
                    storage,
                    ScanTask.of(List.of(block), definition.schema(), Predicate.TRUE),
                    columns()));
  }

  /** Sends the rows that have one primary key to one partition. */
  Stream<Cluster.Piece> byPrimaryKey(StructVector batch, int partitions) {
    // Without those that have lost already, no key can crowd a partition.
    StructVector rows = winners(batch);
    KeyedRows keys = KeyedRows.in(definition, rows);
    return Routing.split(columns(), rows, row -> keys.partition(row, partitions));
  }

  /** Of all the pieces of a partition, the rows that win their primary keys. */
  Stream<StructVector> winners(Stream<byte[]> pieces) {
    StructVector all = new StructVector(columns());
    Routing.decode(pieces).forEach(rows -> all.append(rows, RowSelection.range(0, rows.size())));
    return Stream.of(winners(all));
  }

  private StructVector winners(StructVector batch) {
    RoaringBitmap superseded = PrimaryKeyTable.superseded(KeyedRows.in(definition, batch));
    if (superseded.isEmpty()) {
      return batch;
    }
    StructVector winners = new StructVector(columns());
    winners.append(
        batch, RowSelection.at(RoaringBitmap.flip(superseded, 0L, batch.size()).toArray()));
    return winners;
  }

  /** Keys of random rows, {@code rate} of them for each range that the rows fill. */
  ArrayList<RangeBounds.Place> sample(int sender, Stream<StructVector> batches, int rate) {
    SplittableRandom random = new SplittableRandom(sender);
    ArrayList<RangeBounds.Place> samples = new ArrayList<>();
    batches
        .filter(batch -> batch.size() > 0)
        .forEach(
            batch -> {
              int count = (int) (Volume.of(batch).ranges(definition) * rate + random.nextDouble());
              StructVector chosen = new StructVector(columns());
              chosen.append(batch, RowSelection.at(random.ints(count, 0, batch.size()).toArray()));
              BytesVector keys = StorageOrder.keys(definition, chosen);
              for (int row = 0; row < count; row++) {
                samples.add(new RangeBounds.Place(new Value.OfBytes(keys.getBytes(row)), sender));
              }
            });
    return samples;
  }

  Stream<Cluster.Piece> byRange(int sender, StructVector batch, RangeBounds bounds) {
    BytesVector keys = StorageOrder.keys(definition, batch);
    return Routing.split(columns(), batch, row -> bounds.rangeOf(keys, row, sender));
  }

  WriteResult write(Stream<StructVector> batches) {
    try (TableWriter writer = new TableWriter(storage, definition, 1).forRange()) {
      batches.forEach(writer::write);
      return writer.finishInSegments();
    }
  }

  private List<Field> columns() {
    return definition.schema().columns();
  }
}
