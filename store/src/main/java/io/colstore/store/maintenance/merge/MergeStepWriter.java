package io.colstore.store.maintenance.merge;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.partition.StorageOrder;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.Storage;
import io.colstore.store.write.commit.MovesFile;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.roaringbitmap.RoaringBitmap;

/** Writes the segments of a step, one column at a time. Its creator closes it. */
final class MergeStepWriter implements AutoCloseable {
  private final Storage storage;
  private final MergeStep step;
  private final TableDefinition definition;
  private final List<CloseableRowSource> sources = new ArrayList<>();
  private final List<SegmentInfo> written = new ArrayList<>();

  MergeStepWriter(Storage storage, MergeStep step) {
    this.storage = storage;
    this.step = step;
    definition = step.definition();
  }

  MergeStep.Output write() {
    List<RowSelection> rows = new ArrayList<>();
    for (MergeStep.Piece piece : step.pieces()) {
      RoaringBitmap live = piece.live(storage);
      int all = piece.to() - piece.from();
      rows.add(
          live.getCardinality() == all
              ? RowSelection.range(piece.from(), all)
              : RowSelection.at(live.toArray()));
      sources.add(piece.source().open(storage, Kernels.of(true)));
    }
    RowMap gathered = RowMap.of(sources, rows);
    StorageOrder storageOrder = new StorageOrder(definition, gathered.size(), gathered::read);
    RowMap all = gathered.ordered(storageOrder.order());
    for (StorageOrder.Stretch stretch : storageOrder.segments(all.order(), step.segmentRows())) {
      write(all.slice(stretch.from(), stretch.count()));
    }
    MergeStep.Output output = new MergeStep.Output(List.copyOf(written));
    written.clear();
    return output;
  }

  private void write(RowMap map) {
    try (SegmentWriter segment = new SegmentWriter(storage, definition, map.size())) {
      for (Field column : definition.schema().columns()) {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancellationException(
              "The merge of " + storage.location() + " was interrupted.");
        }
        boolean indexed = definition.keys().isIndexed(column.id());
        if (indexed || ColumnMerge.hasDictionaries(map, column)) {
          new ColumnMerge(map, column).write(segment, indexed);
        } else {
          segment.write(column, map.read(column));
        }
      }
      written.add(segment.finish());
    }
    MovesFile.write(
        storage,
        written.getLast().id(),
        step.deltaStart(),
        step.sources(),
        map.size(),
        row -> map.inputOf(map.order().get(row)),
        row -> map.positionOf(map.order().get(row)));
  }

  @Override
  public void close() {
    sources.forEach(CloseableRowSource::close);
    new MergeStep.Output(written).discard(storage);
  }
}
