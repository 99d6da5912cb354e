package io.colstore.store.write;

import io.colstore.memory.MemoryBudget;
import io.colstore.store.column.ColumnReader;
import io.colstore.store.column.RowBuffer;
import io.colstore.store.column.RowOrder;
import io.colstore.store.definition.Definition;
import io.colstore.store.segment.SegmentWriter;
import io.colstore.store.storage.Storage;
import io.colstore.store.type.Field;
import io.colstore.store.vector.Rows;
import io.colstore.store.vector.StructVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects one task's rows off the heap, and writes them as sorted segments whenever it has enough.
 * For one thread. Its creator closes it; without {@link #finish}, that deletes what it wrote.
 */
public final class TableWriter implements AutoCloseable {
  /** However small the segments, this many rows are sorted together, so that they form one run. */
  private static final int MIN_SORTED_ROWS = 1 << 20;

  /** Decoded. A column passes through the heap whole while it is encoded. */
  public static final long MAX_COLUMN_BYTES = 64 << 20;

  private final Storage storage;
  private final Definition definition;
  private final List<Field> columns;
  private final int maxRows;
  private final long[] columnBytes;
  private final List<Written.Part> parts = new ArrayList<>();
  private @Nullable RowBuffer buffer;
  private boolean finished;

  /** {@code tasks} is the number of writers whose results go into the same commit. */
  public TableWriter(Storage storage, Definition definition, int tasks) {
    this.storage = storage;
    this.definition = definition;
    columns = definition.schema().columns();
    columnBytes = new long[columns.size()];
    int segmentRows = definition.segmentRows();
    maxRows =
        definition.sortKey().isEmpty()
            ? segmentRows
            : Math.max(1, MIN_SORTED_ROWS / segmentRows) * segmentRows;
  }

  /** Decoded. Each core may be writing a segment, and together they leave half the budget free. */
  public static long maxSegmentBytes() {
    long share = MemoryBudget.global().limit() / (2L * Runtime.getRuntime().availableProcessors());
    return Math.clamp(share, 1 << 20, 256 << 20);
  }

  /** Copies a batch that has the table's columns, in the schema's order. */
  public void write(StructVector batch) {
    NotNull.check(definition, batch);
    for (int done = 0; done < batch.size(); ) {
      int count = Math.min(batch.size() - done, maxRows - (buffer == null ? 0 : buffer.rows()));
      StructVector part = batch;
      if (count < batch.size()) {
        part = new StructVector(columns);
        part.append(batch, Rows.range(done, count));
      }
      append(part);
      done += count;
    }
  }

  private void append(StructVector batch) {
    if (buffer == null) {
      buffer = new RowBuffer(columns);
    }
    buffer.append(batch);
    long total = 0;
    long largest = 0;
    for (int i = 0; i < columnBytes.length; i++) {
      columnBytes[i] += batch.child(i).bytes();
      total += columnBytes[i];
      largest = Math.max(largest, columnBytes[i]);
    }
    if (buffer.rows() == maxRows || largest >= MAX_COLUMN_BYTES || total >= maxSegmentBytes()) {
      flush(buffer);
    }
  }

  private void flush(RowBuffer rows) {
    Rows all = Rows.range(0, rows.rows());
    Rows order =
        RowOrder.sort(
            all.count(), definition.sortKey(), field -> ColumnReader.readAll(rows, field, all));
    for (int from = 0; from < order.count(); from += definition.segmentRows()) {
      Rows part = order.slice(from, Math.min(definition.segmentRows(), order.count() - from));
      try (SegmentWriter segment = new SegmentWriter(storage, definition, part.count())) {
        columns.forEach(column -> segment.write(column, ColumnReader.readAll(rows, column, part)));
        parts.add(new Written.InSegment(segment.finish()));
      }
    }
    release();
  }

  private void release() {
    if (buffer != null) {
      buffer.close();
      buffer = null;
    }
    Arrays.fill(columnBytes, 0);
  }

  /** Writes what is left. From here on the result's holder commits or discards the files. */
  public Written finish() {
    if (buffer != null) {
      flush(buffer);
    }
    finished = true;
    return new Written(List.copyOf(parts));
  }

  @Override
  public void close() {
    release();
    if (!finished) {
      new Written(parts).discard(storage);
      parts.clear();
    }
  }
}
