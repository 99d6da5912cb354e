package io.colstore.store.maintenance.merge;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.Rows;
import io.colstore.store.format.column.OpenRows;
import io.colstore.store.format.definition.Definition;
import io.colstore.store.format.partition.Arrangement;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.Storage;
import io.colstore.store.write.commit.Origins;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.roaringbitmap.RoaringBitmap;

/** Writes the segments of a step, one column at a time. Its creator closes it. */
final class StepWriter implements AutoCloseable {
  private final Storage storage;
  private final MergeStep step;
  private final Definition definition;
  private final List<OpenRows> sources = new ArrayList<>();
  private final List<SegmentInfo> written = new ArrayList<>();

  StepWriter(Storage storage, MergeStep step) {
    this.storage = storage;
    this.step = step;
    definition = step.definition();
  }

  MergeStep.Output write() {
    List<Rows> rows = new ArrayList<>();
    for (MergeStep.Piece piece : step.pieces()) {
      RoaringBitmap live = piece.live(storage);
      int all = piece.to() - piece.from();
      rows.add(
          live.getCardinality() == all ? Rows.range(piece.from(), all) : Rows.at(live.toArray()));
      sources.add(piece.source().open(storage, Kernels.of(true)));
    }
    RowMap gathered = RowMap.of(sources, rows);
    Arrangement arrangement = new Arrangement(definition, gathered.size(), gathered::read);
    RowMap all = gathered.ordered(arrangement.order());
    for (Arrangement.Stretch stretch : arrangement.segments(all.order(), step.segmentRows())) {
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
    Origins.write(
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
    sources.forEach(OpenRows::close);
    new MergeStep.Output(written).discard(storage);
  }
}
