package io.colstore.store.read.scan;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.io.Storage;
import java.util.List;
import java.util.ListIterator;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task: batches of the chosen columns of the rows that match. It holds one source open at a
 * time, for one thread. Its creator closes it.
 */
public final class TableScanner implements AutoCloseable {
  /** A batch of wide rows has fewer of them, to stay near this size. */
  private static final long BATCH_BYTES = 16 << 20;

  /** The rows of one slice, as {@link ScanCursor#next} gives them. */
  private interface Matches {
    @Nullable RowSelection next(int limit);
  }

  private record Open(
      CloseableRowSource rows, Matches matches, ColumnReader reader, int batchRows) {}

  private final Storage storage;
  private final ScanTask task;
  private final @Nullable List<RowSelection> found;
  private final ListIterator<Slice> slices;
  private final ReadAhead ahead;
  private final List<Field> columns;
  private final Kernels kernels;
  private final StructVector batch;
  private final ScanCounts counts = new ScanCounts();
  private @Nullable Open open;
  private boolean closed;

  /** The columns are the schema's, with any of their structs' fields left out. */
  public TableScanner(Storage storage, ScanTask task, List<Field> columns, Kernels kernels) {
    this(storage, task, null, columns, kernels);
  }

  /**
   * With {@code found}, which has for each slice the positions that an earlier scan of the task
   * gave, it reads those rows and tests none.
   */
  public TableScanner(
      Storage storage,
      ScanTask task,
      @Nullable List<RowSelection> found,
      List<Field> columns,
      Kernels kernels) {
    this.found = found;
    this.storage = storage;
    this.task = task;
    this.columns = columns;
    this.kernels = kernels;
    slices = task.slices().listIterator();
    ahead = new ReadAhead(storage, columns, counts);
    batch = new StructVector(columns);
  }

  /** All that a task gives, as one batch. */
  public static StructVector readAll(Storage storage, ScanTask task, List<Field> columns) {
    StructVector all = new StructVector(columns);
    try (TableScanner scanner = new TableScanner(storage, task, columns, Kernels.of(true))) {
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        all.append(batch, RowSelection.range(0, batch.size()));
      }
    }
    return all;
  }

  /** The next batch, which is never empty, or null at the end. The next call overwrites it. */
  public @Nullable StructVector next() {
    while (open != null || (!closed && slices.hasNext())) {
      Open current = open != null ? open : open(slices.next());
      open = current;
      RowSelection rows = current.matches.next(current.batchRows);
      if (rows != null) {
        ahead.matched();
        batch.clear();
        current.reader.read(rows, batch);
        return batch;
      }
      closeSource();
    }
    return null;
  }

  private Open open(Slice slice) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The scan of " + storage.location() + " was interrupted.");
    }
    SliceSource source = slice.source();
    ahead.opening(slice, task.slices().listIterator(slices.nextIndex()));
    CloseableRowSource rows = source.open(storage, kernels, counts);
    try {
      ahead.opened();
      Matches matches =
          found != null
              ? new Listed(found.get(slices.previousIndex()))
              : new ScanCursor(rows, source.deleted(storage), slice, task.types(), kernels, counts)
                  ::next;
      return new Open(rows, matches, new LazyReader(() -> reader(source, rows)), batchRows(source));
    } catch (RuntimeException e) {
      rows.close();
      throw e;
    }
  }

  static int batchRows(SliceSource source) {
    return Math.clamp(BATCH_BYTES / Math.max(1, source.rowBytes()), 1, ValueMatcher.MAX_ROWS);
  }

  private ColumnReader reader(SliceSource source, RowSource rows) {
    return ColumnReader.struct(
        columns.stream().map(column -> RowIds.reader(source.id(), rows, column)).toList());
  }

  public long rowsScanned() {
    return counts.rowsScanned();
  }

  public long indexLookups() {
    return counts.indexLookups();
  }

  public long remoteRequests() {
    return counts.remoteRequests();
  }

  private void closeSource() {
    if (open != null) {
      open.rows.close();
      open = null;
    }
  }

  @Override
  public void close() {
    closed = true;
    closeSource();
  }

  private static final class Listed implements Matches {
    private final RowSelection rows;
    private int given;

    Listed(RowSelection rows) {
      this.rows = rows;
    }

    @Override
    public @Nullable RowSelection next(int limit) {
      int count = Math.min(limit, rows.count() - given);
      given += count;
      return count == 0 ? null : rows.slice(given - count, count);
    }
  }

  /** Columns are opened, and their checksums checked, only in a source where some row matches. */
  private static final class LazyReader implements ColumnReader {
    private final Supplier<ColumnReader> make;
    private @Nullable ColumnReader reader;

    LazyReader(Supplier<ColumnReader> make) {
      this.make = make;
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      if (reader == null) {
        reader = make.get();
      }
      reader.read(rows, out);
    }
  }
}
