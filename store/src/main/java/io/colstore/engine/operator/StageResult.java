package io.colstore.engine.operator;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import io.colstore.engine.physical.Partitioning;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.engine.batch.ChunkCollector;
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
  private record IndexKey(List<Integer> columns, boolean nullSafe, boolean listed) {}

  private final List<Type> types;
  private final int rows;

  /** The chunks of each partition. For the build side of a join they are put together, in one. */
  private final List<List<MaterializedRows>> partitions;

  private final MemoryReservation reservation;
  private final Map<Integer, KeyBitmap> bitmaps = new ConcurrentHashMap<>();
  private final Map<IndexKey, JoinHashTable> indexes = new ConcurrentHashMap<>();

  /** The result of a stage, from the chunks of each partition, whose memory is already reserved. */
  StageResult(
      StageProgram program,
      int stage,
      List<List<MaterializedRows>> partitions,
      MemoryReservation reservation) {
    types = program.types(stage);
    rows =
        (int)
            Math.min(
                Integer.MAX_VALUE,
                partitions.stream().flatMap(List::stream).mapToLong(MaterializedRows::rows).sum());
    List<Relation.Join.Kind> joins = new ArrayList<>();
    for (Stage other : program.stages()) {
      for (Step step : other.steps()) {
        if (step instanceof Step.Join probe && probe.stage() == stage) {
          joins.add(probe.kind());
        }
      }
    }
    boolean padded = joins.contains(Relation.Join.Kind.LEFT_OUTER);
    List<MaterializedRows> chunks = partitions.stream().flatMap(List::stream).toList();
    if (!joins.isEmpty()) {
      this.partitions = List.of(List.of(MaterializedRows.concat(types, chunks, padded)));
    } else if (program.stages().get(stage).partitioning() instanceof Partitioning.ByChunk) {
      this.partitions = chunks.stream().map(List::of).toList();
    } else {
      this.partitions = partitions;
    }
    this.reservation = reservation;
  }

  int rows() {
    return rows;
  }

  int partitions() {
    return partitions.size();
  }

  /** About so many rows, at even steps. */
  MaterializedRows sample(int count) {
    int step = Math.max(1, rows / count);
    ChunkCollector sample = new ChunkCollector(types, ChunkCollector.CHUNK_ROWS);
    for (MaterializedRows chunk : partitions.stream().flatMap(List::stream).toList()) {
      int[] chosen = IntStream.iterate(0, row -> row < chunk.rows(), row -> row + step).toArray();
      sample.add(chunk.columns().toArray(Vector[]::new), RowSelection.at(chosen));
    }
    return MaterializedRows.concat(types, sample.finish(), false);
  }

  Iterator<StructVector> partition(int index) { return partitions.get(index).stream().map(MaterializedRows::struct).iterator(); }

  /** All rows of the build side of a join. */
  MaterializedRows materialized() {
    return partitions.getFirst().getFirst();
  }

  /** All values of a column. */
  Vector column(int index) {
    List<MaterializedRows> chunks = partitions.stream().flatMap(List::stream).toList();
    return chunks.size() == 1
        ? chunks.getFirst().columns().get(index)
        : MaterializedRows.join(types, chunks, index);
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
