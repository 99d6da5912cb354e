package io.colstore.engine.operator;
import io.colstore.engine.physical.Partitioning;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ChunkCollector;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.operator.hash.KeyHashes;
import io.colstore.engine.physical.Stage;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Copies the batches of one thread into the partitions of a stage's result. */
public final class ResultCollector {
  private final List<Integer> slots;
  private final Router router;
  private final MemoryReservation reservation;
  private final List<ChunkCollector> partitions;
  private final Vector[] values;
  private final long[] bytes;
  private final VectorBuffer[] chosen;
  private long[] routes = {};

  /** A collector of one partition. What it holds is added to the reservation. */
  public ResultCollector(List<Type> types, List<Integer> slots, MemoryReservation reservation) {
    this(types, slots, 1, (_, _) -> {}, reservation);
  }

  ResultCollector(List<Type> types, List<Integer> slots, int count, Router router, MemoryReservation reservation) {
    this.slots = slots;
    this.router = router;
    this.reservation = reservation;
    int chunkRows = Math.max(Batch.MAX_ROWS, ChunkCollector.CHUNK_ROWS / count);
    partitions = Stream.generate(() -> new ChunkCollector(types, chunkRows)).limit(count).toList();
    values = new Vector[slots.size()];
    bytes = new long[slots.size()];
    chosen = Stream.generate(VectorBuffer::new).limit(count).toArray(VectorBuffer[]::new);
  }

  public void add(Batch batch) {
    Arrays.setAll(values, i -> batch.stored(slots.get(i)));
    Arrays.setAll(bytes, i -> values[i].bytes());
    reservation.add(Arrays.stream(bytes).sum());
    if (partitions.size() == 1) {
      add(0, RowSelection.range(0, batch.size()));
    } else {
      scatter(batch);
    }
  }

  private void scatter(Batch batch) {
    int rows = batch.size();
    if (routes.length < rows) {
      routes = new long[rows];
    }
    router.route(batch, routes);
    int[] counts = new int[partitions.size()];
    count(routes, rows, counts);
    int[][] lists = new int[counts.length][];
    Arrays.setAll(lists, i -> chosen[i].ints(counts[i]));
    list(routes, rows, lists);
    for (int i = 0; i < counts.length; i++) {
      if (counts[i] > 0) {
        add(i, RowSelection.at(lists[i], counts[i]));
      }
    }
  }

  private static void count(long[] partitions, int rows, int[] counts) {
    for (int row = 0; row < rows; row++) {
      counts[(int) partitions[row]]++;
    }
  }

  private static void list(long[] partitions, int rows, int[][] lists) {
    int[] filled = new int[lists.length];
    for (int row = 0; row < rows; row++) {
      int partition = (int) partitions[row];
      lists[partition][filled[partition]++] = row;
    }
  }

  private void add(int partition, RowSelection rows) {
    partitions.get(partition).checkRoom(bytes);
    partitions.get(partition).add(values, rows);
  }

  /** The chunks of each partition. Nothing more may be added. */
  public List<List<MaterializedRows>> finish() {
    return partitions.stream().map(ChunkCollector::finish).toList();
  }
}
