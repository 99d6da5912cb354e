package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.type.Type;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TestTable;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Everything that changes a table, on one that {@link #prepare} has made. */
enum TableOperation {
  CREATE(
      t -> {
        TableDefinition definition =
            TableDefinition.create(
                List.of(TestTable.KEY, TestTable.NUMBER, TestTable.TEXT),
                Map.of("autoMerge", "false", "deltaRows", "5"));
        commit(t, t.table.create(definition, "CREATE"), range(0, 9));
      }),
  SMALL_WRITE(t -> commit(t, t.begin(), List.of(row(100, 1, "new"), row(3, 1, "again")))),
  LARGE_WRITE(t -> commit(t, t.begin(), range(20, 45))),
  DELETE(t -> commit(t, t.begin().deleteWhere(t.between("k", 10, 26)), List.of())),
  UPDATE(
      t ->
          commit(
              t,
              t.begin().readKeys().deleteWhere(t.between("k", 23, 25)),
              List.of(row(23, 0, "x"), row(24, 0, "y")))),
  OVERWRITE(t -> commit(t, t.begin().truncate(), range(50, 60))),
  SCHEMA_CHANGE(
      t ->
          t.alter(
              table ->
                  table.withSchema(
                      List.of(
                          table.schema().columns().get(0),
                          table.schema().columns().get(1).withType(Type.Primitive.BIGINT),
                          table.schema().columns().get(2).withName("text"))))),
  INDEX(
      t -> {
        t.alter(table -> table.withIndex("by_text", "s"));
        t.table.merge(MergeGoal.INDEXES);
      }),
  RESTORE(t -> t.table.restore(3)),
  MERGE(t -> t.table.merge(MergeGoal.FULL)),
  CHECKPOINT(t -> commit(t, t.begin(), range(100, 101))),
  VACUUM(t -> t.table.vacuum(Duration.ofNanos(1), false)),
  ERASE(t -> t.table.vacuum(Duration.ZERO, false));

  /** Keys from here on belong to other writers. */
  static final long OTHER_KEYS = 5000;

  @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
  private final Consumer<TestTable> work;

  TableOperation(Consumer<TestTable> work) {
    this.work = work;
  }

  /**
   * Makes a table with merged and plain segments, deleted rows and a delta.
   *
   * @param version the least that it shall have
   */
  void prepare(TestTable t, long version) {
    if (this == CREATE) {
      return;
    }
    t.create(
        SmallParts.areOn() ? "segmentRows=3" : "segmentRows=16",
        "deltaRows=5",
        "primaryKey=k",
        "sortKey=k");
    t.append(range(0, 12));
    t.append(range(12, 15));
    t.begin().deleteWhere(t.between("k", 5, 7)).commit();
    long least = this == CHECKPOINT || this == ERASE ? 63 : this == VACUUM ? 68 : version;
    for (int i = 0; t.table.latest().version() < least - 4; i++) {
      String note = Integer.toString(i);
      t.alter(table -> table.withProperties(Map.of("note", note)));
    }
    t.table.merge(MergeGoal.TIDY);
    t.append(range(15, 24));
    t.append(range(24, 28));
    do {
      t.begin().once("filler", t.table.latest().version()).commit();
    } while (t.table.latest().version() < least);
    assertThat(t.table.latest().segments().parts().isEmpty()).isEqualTo(!SmallParts.areOn());
  }

  /**
   * Those that a test runs on a table with parts. The quick form writes, patches and removes some.
   */
  static Stream<TableOperation> onParts() {
    return Effort.LONG ? Stream.of(values()).skip(1) : Stream.of(LARGE_WRITE, DELETE, ERASE);
  }

  void run(TestTable t) {
    work.accept(t);
  }

  /** Commits as an engine does, which aborts after any failure. */
  static void commit(TestTable t, Transaction transaction, List<List<Object>> rows) {
    try {
      transaction.add(t.write(transaction.definition(), rows)).commit();
    } catch (RuntimeException e) {
      try {
        transaction.abort();
      } catch (UncheckedIOException too) {
        e.addSuppressed(too);
      }
      throw e;
    }
  }
}
