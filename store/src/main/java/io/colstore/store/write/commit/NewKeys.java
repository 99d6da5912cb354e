package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.RowIds;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The primary keys of the rows that a statement adds, in a hash table. A row's place is its part's
 * number in the high half, and its position in the low. Its creator closes it.
 */
final class NewKeys implements AutoCloseable {
  /** Up to so many keys are looked up one by one; more are bounded by their range. */
  private static final int MAX_LISTED_KEYS = 1 << 16;

  private final Storage storage;
  private final TableDefinition definition;
  private final List<NewRows> rows;
  private final boolean uniqueKeys;
  private final long count;

  /** Keys that do not fit the memory budget at once are taken in several passes, split by hash. */
  private final int passes;

  private final RowPositions lost = new RowPositions();

  /** For an inserted row that has won its key from an updated one, the place of that one. */
  private final Map<Long, Long> beatenUpdates = new HashMap<>();

  private final Set<Value.Scalar> firstColumn = new HashSet<>();
  private @Nullable PrimaryKeyTable table;
  private int pass = -1;
  private boolean compared;

  NewKeys(Storage storage, TableDefinition definition, List<NewRows> rows, boolean uniqueKeys) {
    this.storage = storage;
    this.definition = definition;
    this.rows = rows;
    this.uniqueKeys = uniqueKeys && definition.sequence().isEmpty();
    count = rows.stream().mapToLong(added -> added.part().rows()).sum();
    long bytes = count * PrimaryKeyTable.BYTES_PER_ROW;
    for (NewRows added : rows) {
      if (added.part() instanceof WriteResult.InSegment(SegmentInfo info)) {
        bytes += KeyedRows.columns(definition).stream().mapToLong(info::decodedBytes).sum();
      }
    }
    passes =
        (int)
            Math.ceilDiv(Math.max(1, bytes), Math.max(1 << 20, MemoryBudget.global().limit() / 2));
  }

  static long partOf(long place) {
    return place >>> Integer.SIZE;
  }

  int passes() {
    return passes;
  }

  /** The new rows that lose their key to other new rows, by their part's place in the list. */
  RowPositions lost() {
    for (int next = 0; !compared && next < passes; next++) {
      load(next);
    }
    compared = true;
    return lost.copy();
  }

  /** A predicate that every row with a new key of the passes so far meets. */
  Predicate candidates() {
    Field column = definition.primaryKey().getFirst();
    if (count <= MAX_LISTED_KEYS) {
      return SqlFilter.in(column, firstColumn).whenTrue();
    }
    List<Predicate> ranges = new ArrayList<>();
    for (NewRows added : rows) {
      if (!(added.part() instanceof WriteResult.InSegment(SegmentInfo info))) {
        return Predicate.TRUE;
      }
      FieldStatistics known = info.statistics(definition.schema(), column.id());
      ranges.add(
          SqlFilter.and(
                  List.of(
                      SqlFilter.less(column, known.min()).not(),
                      known.max() == null
                          ? SqlFilter.TRUE
                          : SqlFilter.lessOrEqual(column, known.max())))
              .whenTrue());
    }
    return Predicate.or(ranges);
  }

  /** The keys of one pass, each with its row's place. They last until another pass is loaded. */
  PrimaryKeyTable load(int next) {
    if (table == null || pass != next) {
      close();
      PrimaryKeyTable keys = new PrimaryKeyTable(count / passes);
      table = keys;
      pass = next;
      for (int i = 0; i < rows.size(); i++) {
        long part = (long) i << Integer.SIZE;
        scan(
            rows.get(i).part(),
            Predicate.TRUE,
            (batch, positions) -> insert(keys, batch, part, positions));
      }
    }
    return requireNonNull(table);
  }

  private void insert(
      PrimaryKeyTable keys, StructVector batch, long part, IntUnaryOperator positions) {
    KeyedRows added = KeyedRows.of(definition, batch);
    for (int row = 0; row < batch.size(); row++) {
      if (passes > 1 && added.partition(row, passes) != pass) {
        continue;
      }
      if (count <= MAX_LISTED_KEYS) {
        firstColumn.add((Value.Scalar) requireNonNull(batch.child(0).get(row)));
      }
      long place = part + positions.applyAsInt(row);
      int entry = keys.find(added, row);
      if (entry >= 0
          && !rows.get((int) partOf(keys.place(entry)))
              .deleted()
              .contains((int) keys.place(entry))) {
        long update = updateAt(keys.place(entry));
        boolean updated = rows.get((int) partOf(place)).updated();
        if (updated && update >= 0 && update != place) {
          throw keyTaken(place);
        }
        if (uniqueKeys) {
          throw duplicate(batch, row);
        }
        long loser = keys.compareSequence(entry, added, row) > 0 ? place : keys.place(entry);
        lost.add(partOf(loser), (int) loser);
        if (updated || update >= 0) {
          beatenUpdates.put(loser == place ? keys.place(entry) : place, updated ? place : update);
        }
        if (loser == place) {
          continue;
        }
      }
      keys.put(added, row, place);
    }
  }

  /** The place of the updated row that has the key of a row which has won so far, or -1. */
  long updateAt(long place) {
    return rows.get((int) partOf(place)).updated() ? place : beatenUpdates.getOrDefault(place, -1L);
  }

  /** The refusal of an updated row whose key is another row's. */
  ColstoreException keyTaken(long place) {
    StringBuilder key = new StringBuilder();
    scan(
        rows.get((int) partOf(place)).part(),
        Predicate.TRUE,
        (batch, positions) ->
            IntStream.range(0, batch.size())
                .filter(row -> positions.applyAsInt(row) == (int) place)
                .forEach(row -> key.append(KeyedRows.describe(definition, batch, row))));
    return new ColstoreException(
        "The update of %s would give two rows the primary key (%s). Delete the other row first, or choose another key."
            .formatted(storage.location(), key));
  }

  private ColstoreException duplicate(StructVector batch, int row) {
    return new ColstoreException(
        "One write to "
            + storage.location()
            + " has the primary key ("
            + KeyedRows.describe(definition, batch, row)
            + ") more than once. Remove the duplicates, or set a sequenceColumn to say which row wins.");
  }

  /**
   * Hands the keys and sequence values of the rows that match, and their positions, to an action.
   */
  void scan(
      WriteResult.Part part,
      Predicate predicate,
      BiConsumer<StructVector, IntUnaryOperator> action) {
    ScanTask task = part.task(definition.schema(), predicate);
    if (task.slices().isEmpty()) {
      return;
    }
    List<Field> columns = new ArrayList<>(KeyedRows.columns(definition));
    columns.add(RowIds.POSITION);
    try (TableScanner scanner = new TableScanner(storage, task, columns, Kernels.of(true))) {
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        LongVector positions = (LongVector) batch.child(columns.size() - 1);
        action.accept(batch, row -> (int) positions.getLong(row));
      }
    }
  }

  @Override
  public void close() {
    if (table != null) {
      table.close();
      table = null;
    }
  }
}
