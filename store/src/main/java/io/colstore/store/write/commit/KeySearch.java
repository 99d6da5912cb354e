package io.colstore.store.write.commit;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.RowIds;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.Routing;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One search of old rows for a statement's new keys, in tasks or in this thread. If the new keys
 * fit a task, each task reads them all, and some of the old rows. Otherwise both are shuffled by
 * key.
 *
 * @param refuseUpdates see {@link KeyResolver#resolve}
 */
record KeySearch(Storage storage, KeyHolders.Rules rules, boolean refuseUpdates)
    implements Serializable {
  private static final int BATCH_ROWS = 1 << 18;
  private static final long MIN_TASK_ROWS = 1 << 20;
  private static final int TASKS_PER_CORE = 4;

  /**
   * Rows whose keys are to be read.
   *
   * @param id that of their segment or the delta, or for new rows, the complement of their part's
   *     number
   */
  record Rows(long id, SliceSource source, RoaringBitmap positions) implements Serializable {}

  /**
   * What was found. New rows are by their part.
   *
   * @param lost the new rows that lose to new rows
   * @param replaced the old rows that lose
   * @param winners the old rows that win
   * @param losers the new rows that lose to those
   */
  record Found(RowPositions lost, RowPositions replaced, RowPositions winners, RowPositions losers)
      implements Serializable {
    Found() {
      this(new RowPositions(), new RowPositions(), new RowPositions(), new RowPositions());
    }

    void addAll(Found other) {
      lost.addAll(other.lost);
      replaced.addAll(other.replaced);
      winners.addAll(other.winners);
      losers.addAll(other.losers);
    }
  }

  /** A refusal is a task's result, since trying that task again would be in vain. */
  private record Answer(Found found, @Nullable String refusal) implements Serializable {}

  private record Share(List<Rows> rows) implements Serializable {}

  static long count(List<Rows> rows) {
    return rows.stream().mapToLong(some -> some.positions.getLongCardinality()).sum();
  }

  Found here(List<Rows> added, List<Rows> old) {
    return match(count(added), Stream.concat(read(added), read(old)));
  }

  /** {@code bytes} is what the new keys take in a hash table. */
  Found inTasks(Cluster cluster, List<Rows> added, long bytes, List<Rows> old) {
    long newRows = count(added);
    long taskRows =
        Math.max(MIN_TASK_ROWS, (newRows + count(old)) / ((long) TASKS_PER_CORE * cluster.cores()));
    int tables = (int) Math.ceilDiv(bytes, TableWriter.maxSegmentBytes());
    int partitions = tables == 1 ? 1 : Math.max(tables, cluster.cores());
    Cluster.Partitions<StructVector> keys;
    if (partitions == 1) {
      keys =
          cluster
              .distribute(shares(old, Math.max(taskRows, newRows)))
              .map((_, own) -> Stream.concat(read(added), read(own)));
    } else {
      List<Share> shares = new ArrayList<>(shares(added, taskRows));
      shares.addAll(shares(old, taskRows));
      keys =
          cluster
              .distribute(shares)
              .shuffle(partitions, (_, own) -> read(own).flatMap(batch -> route(batch, partitions)))
              .map((_, pieces) -> Routing.decode(pieces));
    }
    Found all = new Found();
    List<String> refusals = new ArrayList<>();
    keys.run(
        "find the primary keys in " + storage.location(),
        (_, batches) -> answer(newRows / partitions, batches),
        (_, answer) -> {
          all.addAll(answer.found);
          Optional.ofNullable(answer.refusal).ifPresent(refusals::add);
        });
    if (!refusals.isEmpty()) {
      throw new ColstoreException(refusals.getFirst());
    }
    return all;
  }

  /** At least one share, with the rows in their order. */
  private static List<Share> shares(List<Rows> rows, long most) {
    List<Share> shares = new ArrayList<>(List.of(new Share(new ArrayList<>())));
    long held = 0;
    for (Rows some : rows) {
      if (held >= most) {
        shares.add(new Share(new ArrayList<>()));
        held = 0;
      }
      shares.getLast().rows.add(some);
      held += some.positions.getCardinality();
    }
    return shares;
  }

  private List<Field> columns() {
    return Stream.concat(
            KeyedRows.columns(rules.definition()).stream(),
            Stream.of(RowIds.SOURCE, RowIds.POSITION))
        .toList();
  }

  private Stream<StructVector> read(Stream<Share> shares) {
    return read(shares.flatMap(share -> share.rows.stream()).toList());
  }

  /** Batches of the {@link #columns}, each of one source. They are read as they are asked for. */
  Stream<StructVector> read(List<Rows> rows) {
    List<Supplier<StructVector>> batches = new ArrayList<>();
    for (Rows some : rows) {
      for (int from = 0; from < some.positions.getCardinality(); from += BATCH_ROWS) {
        int first = from;
        batches.add(() -> read(some, first));
      }
    }
    return batches.stream().map(Supplier::get);
  }

  private StructVector read(Rows some, int first) {
    int count = Math.min(BATCH_ROWS, some.positions.getCardinality() - first);
    int from = some.positions.select(first);
    int to = some.positions.select(first + count - 1) + 1;
    RowSelection chosen =
        to - from == count
            ? RowSelection.range(from, count)
            : RowSelection.at(
                RoaringBitmap.and(some.positions, RoaringBitmap.bitmapOfRange(from, to)).toArray());
    StructVector batch = new StructVector(columns());
    try (CloseableRowSource source = some.source.open(storage, Kernels.of(true))) {
      ColumnReader.struct(
              columns().stream().map(column -> RowIds.reader(some.id, source, column)).toList())
          .read(chosen, batch);
    }
    return batch;
  }

  private Stream<Cluster.Piece> route(StructVector batch, int partitions) {
    KeyedRows keys = KeyedRows.of(rules.definition(), batch);
    return Routing.split(columns(), batch, row -> keys.partition(row, partitions));
  }

  private Answer answer(long newRows, Stream<StructVector> batches) {
    try {
      return new Answer(match(newRows, batches), null);
    } catch (ColstoreException e) {
      if (e.getClass() != ColstoreException.class) {
        throw e;
      }
      return new Answer(new Found(), e.getMessage());
    }
  }

  /** The batches of new rows come first. */
  private Found match(long newRows, Stream<StructVector> batches) {
    Found found = new Found();
    try (KeyHolders holders = new KeyHolders(rules)) {
      PrimaryKeyTable table = holders.start(newRows);
      batches.forEachOrdered(batch -> match(batch, holders, table, found));
      found.lost.addAll(holders.lost());
    }
    Stream.of(found.lost, found.replaced, found.winners, found.losers)
        .forEach(rows -> rows.forEach((_, positions) -> positions.runOptimize()));
    return found;
  }

  private void match(StructVector batch, KeyHolders holders, PrimaryKeyTable table, Found found) {
    KeyedRows keys = KeyedRows.of(rules.definition(), batch);
    long source = ((LongVector) batch.child(batch.width() - 2)).getLong(0);
    LongVector positions = (LongVector) batch.child(batch.width() - 1);
    for (int row = 0; row < batch.size(); row++) {
      int position = (int) positions.getLong(row);
      if (source < 0) {
        holders.add(batch, keys, row, KeyHolders.place(~source, position));
        continue;
      }
      int entry = table.find(keys, row);
      if (entry < 0) {
        continue;
      }
      long place = table.place(entry);
      if (refuseUpdates && holders.updateAt(place) >= 0) {
        throw rules.keyTaken(batch, row);
      }
      if (table.compareSequence(entry, keys, row) < 0) {
        found.winners.add(source, position);
        found.losers.add(KeyHolders.partOf(place), (int) place);
      } else {
        found.replaced.add(source, position);
      }
    }
  }
}
