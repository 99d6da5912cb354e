package io.colstore.store.read.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.column.SchemaEvolution;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A slice whose rows are found stretch by stretch, under tests that a query learns as it runs. What
 * it has prepared is kept from one stretch to the next. For one thread; its creator closes it.
 */
public final class OpenSlice implements AutoCloseable {
  private final CloseableRowSource rows;
  private final Map<Integer, Field> fields;
  private final Supplier<ScanCursor> start;

  /**
   * Made on first use: it reads the tested columns, which by then are being fetched side by side.
   */
  private @Nullable ScanCursor cursor;

  private final int batchRows;
  private Predicate predicate = Predicate.TRUE;
  private List<RuntimeFilter> filters = List.of();

  /**
   * Opens the slice's source.
   *
   * @param fields by id, each field that the slice's predicate or a later test names
   */
  public OpenSlice(
      Storage storage,
      Slice slice,
      Map<Integer, Field> fields,
      Kernels kernels,
      ScanCounts counts) {
    this.fields = fields;
    Map<Integer, Type> types = new HashMap<>();
    fields.forEach((id, field) -> types.put(id, field.type()));
    batchRows = TableScanner.batchRows(slice.source());
    rows = slice.source().open(storage, kernels, counts);
    start =
        () -> new ScanCursor(rows, slice.source().deleted(storage), slice, types, kernels, counts);
  }

  private ScanCursor cursor() {
    if (cursor == null) {
      cursor = start.get();
    }
    return cursor;
  }

  public RowSource rows() {
    return rows;
  }

  /** Starts on the zones from one row up to another, with tests besides the slice's predicate. */
  public void seek(int from, int to, Predicate predicate, List<RuntimeFilter> filters) {
    cursor().seek(from, to);
    if (predicate.equals(this.predicate) && filters.equals(this.filters)) {
      return;
    }
    this.predicate = predicate;
    this.filters = filters;
    SelectorFactory selectors = cursor().selectors();
    List<Selector> tests = new ArrayList<>();
    tests.add(
        selectors.of(
            predicate.given(
                field -> isStored(field) ? null : FieldStatistics.constant(1, initial(field)))));
    for (RuntimeFilter filter : filters) {
      if (isStored(filter.field())) {
        tests.add(selectors.of(filter));
      } else if (!filter.passes(initial(filter.field()))) {
        tests.add(selectors.of(Predicate.FALSE));
      }
    }
    cursor().narrow(tests);
  }

  private boolean isStored(int field) {
    return rows.storedType(field) != null;
  }

  private @Nullable Value initial(int field) {
    return SchemaEvolution.initialValue(requireNonNull(fields.get(field)));
  }

  /** The next matches of the stretch, as {@link ScanCursor#next} gives them. */
  public @Nullable RowSelection next() {
    return cursor().next(batchRows);
  }

  /** The statistics of a field in some rows, or null unless those are a zone that has them. */
  public @Nullable FieldStatistics statistics(Field field, RowSelection found) {
    Type stored = rows.storedType(field.id());
    if (stored == null || found.positions() != null) {
      return null;
    }
    List<FieldStatistics> zones = cursor().selectors().zones(field.id());
    FieldStatistics zone = zones.isEmpty() ? null : zones.get(found.from() / ValueMatcher.MAX_ROWS);
    return zone == null || zone.rows() != found.count() ? null : zone.widened(stored, field.type());
  }

  @Override
  public void close() {
    rows.close();
  }
}
