package io.colstore.store.write;

import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.RowSizeLimits;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowBuffer;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.partition.StorageOrder;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Collects one task's rows off the heap, and writes them as sorted segments whenever it has enough.
 * For one thread. Its creator closes it; without {@link #finish}, that deletes what it wrote.
 */
public final class TableWriter implements AutoCloseable {
  /** However small the segments, this many rows are sorted together, so that they form one run. */
  private static final int MIN_SORTED_ROWS = 1 << 20;

  /** Decoded. A column passes through the heap whole while it is encoded. */
  public static final long MAX_COLUMN_BYTES = 64 << 20;

  /** Decoded. The most that all writers of a commit together hand over in memory. */
  private static final long MAX_COMMIT_BYTES = 64 << 20;

  /** How often a column may be copied whole for the segments that it is divided among. */
  private static final int MAX_COPIES = 4;

  private final Storage storage;
  private final TableDefinition definition;
  private final List<Field> columns;

  private final long maxDeltaBytes;
  private final PendingRows pending;
  private final List<WriteResult.Part> parts = new ArrayList<>();
  private int maxRows;
  private int writersInTask = 1;
  private boolean lastKeyWins;
  private boolean finished;

  /** {@code tasks} is the number of writers whose results go into the same commit. */
  public TableWriter(Storage storage, TableDefinition definition, int tasks) {
    this.storage = storage;
    this.definition = definition;
    columns = definition.schema().columns();
    pending = new PendingRows(columns);
    int segmentRows = definition.segmentRows();
    int together =
        Math.max(
            definition.deltaRows() + 1,
            definition.sortKey().isEmpty() && definition.keys().partitions().isEmpty()
                ? 1
                : MIN_SORTED_ROWS);
    maxRows = Math.ceilDiv(together, segmentRows) * segmentRows;
    maxDeltaBytes = MAX_COMMIT_BYTES / Math.max(1, tasks);
  }

  /**
   * Of rows with one primary key, keeps the last: after sorting, nobody could tell which that was.
   */
  public TableWriter lastKeyWins() {
    lastKeyWins = true;
    return this;
  }

  /** Sorts more rows together, so that a range that is larger than planned is still one run. */
  public TableWriter forRange() {
    maxRows *= 2;
    return this;
  }

  /** Says that so many writers share the memory of this one's task. */
  public void shareTask(int writers) {
    writersInTask = writers;
  }

  /** Decoded. Each core may be writing a segment, and together they leave half the budget free. */
  public static long maxSegmentBytes() {
    long share = MemoryBudget.global().limit() / (2L * Runtime.getRuntime().availableProcessors());
    return Math.clamp(share, 1 << 20, 256 << 20);
  }

  /** How near some decoded rows are to the bytes that a segment may have, where 1 is at them. */
  public static double fill(long bytes, long largestColumnBytes) {
    return Math.max(
        (double) bytes / maxSegmentBytes(), (double) largestColumnBytes / MAX_COLUMN_BYTES);
  }

  /** Refuses a batch that cannot be written. */
  public void check(StructVector batch) {
    NotNullCheck.check(definition, batch);
    RowSizeLimits.check(columns, batch);
  }

  /** Copies a batch that has the table's columns, in the schema's order. */
  public void write(StructVector batch) {
    check(batch);
    for (int done = 0; done < batch.size(); ) {
      int count = Math.min(batch.size() - done, maxRows - pending.rows());
      StructVector part = batch;
      if (count < batch.size()) {
        part = new StructVector(columns);
        part.append(batch, RowSelection.range(done, count));
      }
      append(part);
      done += count;
    }
  }

  /** Copies rows that were written before. */
  public void write(WriteResult.Part part) {
    ScanTask task = part.task(definition.schema(), Predicate.TRUE);
    try (TableScanner scanner = new TableScanner(storage, task, columns, Kernels.of(true))) {
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        write(batch);
      }
    }
  }

  private void append(StructVector batch) {
    pending.append(batch);
    if (pending.rows() == maxRows
        || pending.largestColumnBytes() >= MAX_COLUMN_BYTES
        || pending.bytes() >= maxSegmentBytes() / writersInTask) {
      flush();
    }
  }

  private void flush() {
    RowBuffer rows = pending.offHeap();
    StorageOrder storageOrder = StorageOrder.of(definition, rows);
    RowSelection order = withoutSuperseded(rows, storageOrder.order());
    for (StorageOrder.Stretch stretch : storageOrder.segments(order, definition.segmentRows())) {
      RowSelection part = order.slice(stretch.from(), stretch.count());
      try (SegmentWriter segment = new SegmentWriter(storage, definition, part.count())) {
        columns.forEach(column -> segment.write(column, read(rows, column, part)));
        parts.add(new WriteResult.InSegment(segment.finish()));
      }
    }
    pending.close();
  }

  /** Many rows are put in order far faster on the heap than they are picked from pages. */
  private static Vector read(RowBuffer rows, Field column, RowSelection part) {
    if (part.positions() == null || part.count() < rows.rows() / MAX_COPIES) {
      return ColumnReader.readAll(rows, column, part);
    }
    Vector ordered = Vector.of(column.type());
    ordered.append(ColumnReader.readAll(rows, column, RowSelection.range(0, rows.rows())), part);
    return ordered;
  }

  private RowSelection withoutSuperseded(RowBuffer rows, RowSelection order) {
    if (!lastKeyWins || order.positions() == null || definition.primaryKey().isEmpty()) {
      return order;
    }
    RoaringBitmap superseded =
        PrimaryKeyTable.superseded(
            KeyedRows.read(definition, rows, RowSelection.range(0, rows.rows())));
    return RowSelection.at(
        IntStream.range(0, order.count())
            .map(order::get)
            .filter(row -> !superseded.contains(row))
            .toArray());
  }

  /** Hands back the rows that are in no segment yet, and forgets them. */
  public void takeBack(Consumer<StructVector> batches) {
    pending.forEachBatch(batches);
    pending.close();
  }

  /** Whether all rows so far are few enough to travel in the commit. */
  public boolean fitsCommit() {
    return parts.isEmpty()
        && pending.rows() <= definition.deltaRows()
        && pending.bytes() <= maxDeltaBytes / writersInTask;
  }

  /** Writes what is left. From here on the result's holder commits or discards the files. */
  public WriteResult finish() {
    if (pending.rows() > 0 && fitsCommit()) {
      StructVector all = pending.onHeap();
      parts.add(new WriteResult.InCommit(all.size(), ArrowRows.encode(columns, all)));
      pending.close();
    }
    return finishInSegments();
  }

  /** As {@link #finish}, however few the rows. */
  public WriteResult finishInSegments() {
    if (pending.rows() > 0) {
      flush();
    }
    finished = true;
    return new WriteResult(List.copyOf(parts));
  }

  @Override
  public void close() {
    pending.close();
    if (!finished) {
      new WriteResult(parts).discard(storage);
      parts.clear();
    }
  }
}
