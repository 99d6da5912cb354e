package io.colstore.store.write;

import io.colstore.memory.Region;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.LeafBuffer;
import io.colstore.store.format.column.RowBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Rows that a writer has not stored yet. A few stay on the heap, because freeing memory that any
 * thread may touch pauses them all, and small writes are frequent. Its creator closes it.
 */
final class PendingRows implements AutoCloseable {
  private static final long MAX_HEAP_BYTES = 4 << 20;

  private final List<Field> columns;
  private final long[] columnBytes;
  private StructVector few;
  private @Nullable RowBuffer many;

  PendingRows(List<Field> columns) {
    this.columns = columns;
    columnBytes = new long[columns.size()];
    few = new StructVector(columns);
  }

  void append(StructVector batch) {
    Arrays.setAll(columnBytes, i -> columnBytes[i] + batch.child(i).bytes());
    if (many == null && bytes() <= MAX_HEAP_BYTES) {
      few.append(batch, RowSelection.range(0, batch.size()));
    } else {
      offHeap().append(batch);
    }
  }

  int rows() {
    return many == null ? few.size() : many.rows();
  }

  long bytes() {
    return Arrays.stream(columnBytes).sum();
  }

  long largestColumnBytes() {
    return Arrays.stream(columnBytes).max().orElse(0);
  }

  RowBuffer offHeap() {
    if (many == null) {
      many = new RowBuffer(columns, new Region(), LeafBuffer::plain);
      many.append(few);
      few = new StructVector(columns);
    }
    return many;
  }

  StructVector onHeap() {
    if (many == null) {
      return few;
    }
    StructVector all = new StructVector(columns);
    ColumnReader.of(many, columns).read(RowSelection.range(0, many.rows()), all);
    return all;
  }

  void forEachBatch(Consumer<StructVector> action) {
    if (many == null) {
      action.accept(few);
      return;
    }
    ColumnReader reader = ColumnReader.of(many, columns);
    int step = (int) Math.max(1, MAX_HEAP_BYTES * rows() / Math.max(1, bytes()));
    for (int from = 0; from < rows(); from += step) {
      StructVector batch = new StructVector(columns);
      reader.read(RowSelection.range(from, Math.min(step, rows() - from)), batch);
      action.accept(batch);
    }
  }

  /** Frees the rows. More may be appended afterwards. */
  @Override
  public void close() {
    if (many != null) {
      many.close();
      many = null;
    }
    few.clear();
    Arrays.fill(columnBytes, 0);
  }
}
