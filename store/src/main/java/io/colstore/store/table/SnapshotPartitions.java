package io.colstore.store.table;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.partition.StorageOrder;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.commit.NewRows;
import io.colstore.store.write.commit.RowPositions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows of a snapshot by partition. Each segment has one; the delta's rows are sorted out when
 * asked.
 */
public record SnapshotPartitions(Storage storage, Snapshot snapshot) {
  /** A scan as one task for each partition that may match, in the partitions' order. */
  public NavigableMap<Value.Items, ScanTask> tasks(ScanTask scan) {
    NavigableMap<Value.Items, ScanTask> tasks = new TreeMap<>(RowSorter::compare);
    BiConsumer<Value.Items, Slice> add =
        (partition, slice) ->
            tasks
                .computeIfAbsent(partition, _ -> new ScanTask(new ArrayList<>(), scan.types()))
                .slices()
                .add(slice);
    for (Slice slice : scan.slices()) {
      LiveSegment segment = snapshot.segment(slice.source().id());
      if (segment != null) {
        add.accept(segment.info().partition(), slice);
        continue;
      }
      DeltaState delta = snapshot.delta();
      ofDelta()
          .forEach(
              (partition, rows) ->
                  add.accept(
                      partition,
                      new Slice(
                          new SliceSource.OfDelta(
                              snapshot.definition(),
                              delta.delete(RoaringBitmap.flip(rows, 0L, delta.rows()))),
                          slice.from(),
                          slice.to(),
                          slice.predicate())));
    }
    return tasks;
  }

  /** The live rows of every partition that some new rows belong to. */
  RowPositions touchedBy(List<NewRows> added) {
    Set<Value.Items> partitions = new HashSet<>();
    for (NewRows rows : added) {
      switch (rows.part()) {
        case WriteResult.InSegment(SegmentInfo info) -> partitions.add(info.partition());
        case WriteResult.InCommit(int count, byte[] arrow) ->
            partitions.addAll(group(new SliceSource.OfArrow(count, arrow)).keySet());
      }
    }
    RowPositions positions = new RowPositions();
    snapshot
        .segments()
        .looseOrIn(part -> partitions.stream().anyMatch(partition -> mayHold(part, partition)))
        .filter(segment -> partitions.contains(segment.info().partition()))
        .forEach(segment -> positions.add(segment.id(), segment.live(storage)));
    ofDelta()
        .forEach(
            (partition, rows) -> {
              if (partitions.contains(partition)) {
                positions.add(DeltaState.ID, rows);
              }
            });
    return positions;
  }

  /** Each function but a bucket keeps the order of its column, so a part's bounds bound it too. */
  private boolean mayHold(LivePart part, Value.Items partition) {
    List<Partitioner> partitioners = snapshot.definition().keys().partitions();
    for (int i = 0; i < partitioners.size(); i++) {
      Partitioner function = partitioners.get(i);
      Field column = snapshot.definition().schema().field(function.field());
      FieldStatistics known = part.file().statistics().find(column);
      if (known != null
          && function.kind() != Partitioner.Kind.BUCKET
          && partition.items().get(i) instanceof Value.Scalar value) {
        Value.Scalar least = function.apply(column.type(), known.min());
        Value.Scalar most = function.apply(column.type(), known.max());
        if ((least != null && value.compareTo(least) < 0)
            || (most != null && value.compareTo(most) > 0)) {
          return false;
        }
      }
    }
    return true;
  }

  private Map<Value.Items, RoaringBitmap> ofDelta() {
    Map<Value.Items, RoaringBitmap> groups =
        snapshot.delta().liveRows() == 0 ? new HashMap<>() : group(SliceSource.deltaOf(snapshot));
    groups.values().forEach(rows -> rows.andNot(snapshot.delta().deleted()));
    groups.values().removeIf(RoaringBitmap::isEmpty);
    return groups;
  }

  private Map<Value.Items, RoaringBitmap> group(SliceSource source) {
    try (CloseableRowSource rows = source.open(storage, Kernels.of(true))) {
      return StorageOrder.of(snapshot.definition(), rows).byPartition();
    }
  }
}
