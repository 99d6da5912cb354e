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
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The primary keys of the rows that a statement adds, in this process. Its creator closes it. */
final class NewKeys implements AutoCloseable {
  /** Up to so many keys are looked up one by one; more are bounded by their range. */
  static final int MAX_LISTED_KEYS = 1 << 16;

  private final Storage storage;
  private final KeyHolders.Rules rules;
  private final TableDefinition definition;
  private final List<NewRows> rows;
  private final long count;

  /** Keys that do not fit the memory budget at once are taken in several passes, split by hash. */
  private final int passes;

  private final KeyHolders holders;
  private final Set<Value.Scalar> firstColumn = new HashSet<>();
  private @Nullable PrimaryKeyTable table;
  private int pass = -1;
  private boolean compared;

  NewKeys(Storage storage, KeyHolders.Rules rules, List<NewRows> rows) {
    this.storage = storage;
    this.rules = rules;
    this.rows = rows;
    definition = rules.definition();
    holders = new KeyHolders(rules);
    count = count(rows);
    passes =
        (int)
            Math.ceilDiv(
                bytes(definition, rows), Math.max(1 << 20, MemoryBudget.global().limit() / 2));
  }

  static long count(List<NewRows> rows) {
    return rows.stream().mapToLong(added -> added.part().rows()).sum();
  }

  /** About how much memory the keys of some rows take in a hash table. */
  static long bytes(TableDefinition definition, List<NewRows> rows) {
    long bytes = count(rows) * PrimaryKeyTable.BYTES_PER_ROW;
    for (NewRows added : rows) {
      if (added.part() instanceof WriteResult.InSegment(SegmentInfo info)) {
        bytes += KeyedRows.columns(definition).stream().mapToLong(info::decodedBytes).sum();
      }
    }
    return Math.max(1, bytes);
  }

  int passes() {
    return passes;
  }

  /** See {@link KeyResolver#lost}. */
  RowPositions lost() {
    compare();
    return holders.lost().copy();
  }

  private void compare() {
    for (int next = 0; !compared && next < passes; next++) {
      load(next);
    }
    compared = true;
  }

  /** A predicate that every row with a new key meets. */
  Predicate candidates() {
    compare();
    return count <= MAX_LISTED_KEYS
        ? SqlFilter.in(definition.primaryKey().getFirst(), firstColumn).whenTrue()
        : ranges(definition, rows);
  }

  /** Such a predicate, from the statistics of the new rows alone. */
  static Predicate ranges(TableDefinition definition, List<NewRows> rows) {
    Field column = definition.primaryKey().getFirst();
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
      table = holders.start(count / passes);
      pass = next;
      for (int i = 0; i < rows.size(); i++) {
        int part = i;
        scan(
            rows.get(i).part(),
            Predicate.TRUE,
            (batch, positions) -> insert(batch, part, positions));
      }
    }
    return requireNonNull(table);
  }

  private void insert(StructVector batch, int part, IntUnaryOperator positions) {
    KeyedRows added = KeyedRows.of(definition, batch);
    for (int row = 0; row < batch.size(); row++) {
      if (passes == 1 || added.partition(row, passes) == pass) {
        if (count <= MAX_LISTED_KEYS) {
          firstColumn.add((Value.Scalar) requireNonNull(batch.child(0).get(row)));
        }
        holders.add(batch, added, row, KeyHolders.place(part, positions.applyAsInt(row)));
      }
    }
  }

  /** Refuses a new row that has a live row's key, if an UPDATE gave it that key. */
  void checkMayClash(long place) {
    if (holders.updateAt(place) < 0) {
      return;
    }
    scan(
        rows.get((int) KeyHolders.partOf(place)).part(),
        Predicate.TRUE,
        (batch, positions) -> {
          for (int row = 0; row < batch.size(); row++) {
            if (positions.applyAsInt(row) == (int) place) {
              throw rules.keyTaken(batch, row);
            }
          }
        });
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
    holders.close();
    table = null;
  }
}
