package io.colstore.engine.batch;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;

/**
 * Copies batches into the chunks of one partition. A chunk's size is bounded, so growing never
 * moves many rows.
 */
public final class ChunkCollector {
  /** The most rows in a chunk, unless a result has many partitions. */
  public static final int CHUNK_ROWS = 1 << 16;

  private final List<Type> types;
  private final int chunkRows;
  private final List<MaterializedRows> full = new ArrayList<>();
  private List<Vector> columns;
  private int rows;

  /** A chunk has room for at least a batch. */
  public ChunkCollector(List<Type> types, int chunkRows) {
    this.types = types;
    this.chunkRows = chunkRows;
    columns = types.stream().map(Vector::of).toList();
  }

  /** Adds some rows of columns that are in their stored form. */
  public void add(Vector[] values, RowSelection chosen) {
    if (rows + chosen.count() > chunkRows) {
      full.add(new MaterializedRows(columns, rows));
      columns = columns.stream().map(this::successor).toList();
      rows = 0;
    }
    for (int i = 0; i < values.length; i++) {
      columns.get(i).append(values[i], chosen);
    }
    rows += chosen.count();
  }

  /** Checks that these columns, each of so many bytes, can be added. */
  public void checkRoom(long[] bytes) {
    for (int i = 0; i < types.size(); i++) {
      MaterializedRows.checkRoom(columns.get(i), bytes[i]);
    }
  }

  /** An empty column with the room that a full one has needed. */
  private Vector successor(Vector column) {
    Vector next = column.emptyLike();
    next.expect(chunkRows);
    if (next instanceof BytesVector strings) {
      long used = ((BytesVector) column).reserve(0);
      strings.reserve(Math.min(used + used / 16, MaterializedRows.MAX_COLUMN_BYTES));
    }
    return next;
  }

  /** All that was added. Nothing more may be. */
  public List<MaterializedRows> finish() {
    if (rows > 0) {
      full.add(new MaterializedRows(columns, rows));
    }
    return full;
  }
}
