package io.colstore.engine.batch;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;

/** Copies batches into chunks of bounded size, so that growing never moves many rows. */
public final class ChunkCollector {
  private static final int PIECE_ROWS = 1 << 16;

  private final List<Type> types;
  private final List<Integer> slots;
  private final MemoryReservation reservation;
  private final List<MaterializedRows> full = new ArrayList<>();
  private List<Vector> columns;
  private int rows;

  public ChunkCollector(List<Type> types, List<Integer> slots, MemoryReservation reservation) {
    this.types = types;
    this.slots = slots;
    this.reservation = reservation;
    columns = types.stream().map(Vector::of).toList();
  }

  public void add(Batch batch) {
    if (rows + batch.size() > PIECE_ROWS) {
      full.add(new MaterializedRows(columns, rows));
      columns = types.stream().map(Vector::of).toList();
      columns.forEach(column -> column.expect(PIECE_ROWS));
      rows = 0;
    }
    for (int i = 0; i < slots.size(); i++) {
      Vector values = batch.stored(slots.get(i));
      long bytes = values.bytes();
      reservation.add(bytes);
      MaterializedRows.checkRoom(columns.get(i), bytes);
      columns.get(i).append(values, RowSelection.range(0, batch.size()));
    }
    rows += batch.size();
  }

  /** All that was added. Nothing more may be. */
  public List<MaterializedRows> finish() {
    if (rows > 0) {
      full.add(new MaterializedRows(columns, rows));
    }
    return full;
  }
}
