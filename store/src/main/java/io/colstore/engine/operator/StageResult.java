package io.colstore.engine.operator;
import org.jspecify.annotations.Nullable;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.Page;
import static java.util.Objects.requireNonNull;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import io.colstore.engine.physical.Partitioning;
import io.colstore.store.data.vector.RowSelection;
import java.util.stream.IntStream;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.hash.JoinHashTable;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Step;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The rows that a stage gave, with the bitmaps and indexes over them, which are made when first
 * asked for. Threads share it. Its creator closes the reservation.
 */
final class StageResult {
  private static final long PORTION_BYTES = 1 << 20;

private record IndexKey(List<Integer> columns, boolean nullSafe, boolean listed) {}

  private final List<Type> types;
  private final int rows;

  /** The pages of each morsel of a stage that reads it. */
  private final List<List<Page>> partitions;

  /** All rows, if it is the build side of a join. They end in a row of NULLs for an outer one. */
  private final @Nullable MaterializedRows materialized;

  private final MemoryReservation reservation;
  private final Map<Integer, KeyBitmap> bitmaps = new ConcurrentHashMap<>();
  private final Map<IndexKey, JoinHashTable> indexes = new ConcurrentHashMap<>();

  /** The result of a stage, from the pages of each partition, whose memory is already reserved. */
  StageResult(
      StageProgram program,
      int stage,
      List<List<Page>> partitions,
      MemoryReservation reservation) { types = program.types(stage);
    rows =
        (int)
            Math.min(
                Integer.MAX_VALUE,
                partitions.stream().flatMap(List::stream).mapToLong(Page::rows).sum());
    List<Relation.Join.Kind> joins = new ArrayList<>();
    for (Stage other : program.stages()) {
      for (Step step : other.steps()) {
        if (step instanceof Step.Join probe && probe.stage() == stage) {
          joins.add(probe.kind());
        }
      }
    }
    List<Page> pages = partitions.stream().flatMap(List::stream).toList();
    boolean byPages = program.stages().get(stage).partitioning() instanceof Partitioning.ByPages;
    this.partitions = byPages ? morsels(pages, program.morselRows() / 4) : partitions;
    this.reservation = reservation;
    materialized = joins.isEmpty() ? null : decode(pages);
    if (joins.contains(Relation.Join.Kind.LEFT_OUTER)) {
      materialized().columns().forEach(Vector::appendNull);
    }
  }

  private static List<List<Page>> morsels(List<Page> pages, int morselRows) {
    List<List<Page>> morsels = new ArrayList<>();
    int rows = 0;
    for (Page page : pages) {
      if (morsels.isEmpty() || rows >= morselRows) {
        morsels.add(new ArrayList<>());
        rows = 0;
      }
      morsels.getLast().add(page);
      rows += page.rows();
    }
    return morsels;
  }

  private MaterializedRows decode(List<Page> pages) {
    if (pages.size() > 1) {
      reservation.add(pages.stream().mapToLong(Page::decodedBytes).sum());
    }
    return MaterializedRows.concat(types, pages);
  }

  int rows() {
    return rows;
  }

  int partitions() {
    return partitions.size();
  }

  /** The rows of a partition. Each portion overwrites the one before. */
  Iterator<StructVector> partition(int index, GrowingRows room) {
    return read(partitions.get(index), room);
  }

  private static Iterator<StructVector> read(List<Page> pages, GrowingRows room) {
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < pages.size();
      }

      @Override
      public StructVector next() {
        if (pages.get(next) instanceof Page.Decoded decoded) {
          next++;
          return decoded.content().struct();
        }
        room.clear();
        do {
          room.add(pages.get(next++));
        } while (hasNext()
            && room.rows() + pages.get(next).rows() <= Batch.MAX_ROWS
            && room.bytes() < PORTION_BYTES);
        return room.view().struct();
      }
    };
  }

  private Iterable<StructVector> portions() {
    return () -> read(partitions.stream().flatMap(List::stream).toList(), new GrowingRows(types));
  }

  /** About so many rows, at even steps. */
  MaterializedRows sample(int count) {
    int step = Math.max(1, rows / count);
    GrowingRows sample = new GrowingRows(types);
    int first = 0;
    for (StructVector portion : portions()) {
      int[] chosen = IntStream.iterate(first, row -> row < portion.size(), row -> row + step).toArray();
      sample.add(MaterializedRows.of(portion), RowSelection.at(chosen));
      first += chosen.length * step - portion.size();
    }
    return sample.view();
  }

  /** All rows of the build side of a join. */
  MaterializedRows materialized() {
    return requireNonNull(materialized);
  }

  /** All values of a column. */
  Vector column(int index) {
    if (materialized != null) {
      return materialized.columns().get(index);
    }
    Vector column = Vector.of(types.get(index));
    column.expect(rows);
    for (StructVector portion : portions()) {
      column.append(portion.child(index), RowSelection.range(0, portion.size()));
    }
    return column;
  }

  /** The values of a column of the long layout, without NULL. */
  KeyBitmap bitmap(int column) {
    return bitmaps.computeIfAbsent(
        column,
        _ -> {
          LongVector keys = (LongVector) column(column);
          long[] values = keys.values();
          int count = rows;
          if (keys.mayHaveNulls(count)) {
            values = new long[count];
            count = 0;
            for (int row = 0; row < rows; row++) {
              values[count] = keys.getLong(row);
              count += keys.isNull(row) ? 0 : 1;
            }
          }
          KeyBitmap bitmap = new KeyBitmap(values, count);
          reservation.add(bitmap.bytes());
          return bitmap;
        });
  }

  JoinHashTable index(List<Integer> columns, boolean nullSafe, boolean listed) {
    JoinHashTable index =
        indexes.computeIfAbsent(new IndexKey(columns, nullSafe, listed), this::makeIndex);
    index.build();
    return index;
  }

  private JoinHashTable makeIndex(IndexKey key) {
    List<Type> keyTypes = key.columns.stream().map(types::get).toList();
    Vector[] keys = new Vector[keyTypes.size()];
    Arrays.setAll(
        keys, i -> new VectorBuffer().comparable(column(key.columns.get(i)), keyTypes.get(i)));
    KeyBitmap bitmap =
        keys.length == 1
                && !key.nullSafe
                && keys[0] instanceof LongVector
                && !Scalars.isFloating(keyTypes.getFirst())
            ? bitmap(key.columns.getFirst())
            : null;
    JoinHashTable index =
        new JoinHashTable(
            keys, rows, bitmap != null && bitmap.isDense() ? bitmap : null, key.listed);
    reservation.add(index.bytes());
    return index;
  }
}
