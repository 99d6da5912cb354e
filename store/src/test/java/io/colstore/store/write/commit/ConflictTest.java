package io.colstore.store.write.commit;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConflictTest extends TableTest {
  private Transaction deleting(long from, long to) {
    return t.begin().deleteWhere(t.between("k", from, to));
  }

  private void assertLoses(Transaction transaction, String cause) {
    List<List<Object>> before = t.rows();
    long version = t.table.latest().version();
    assertThatThrownBy(transaction::commit)
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining(cause);
    transaction.abort();
    assertThat(t.table.latest().version()).isEqualTo(version);
    assertThat(t.rows()).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void differentRowsOfOneSourceDoNotConflict(int deltaRows) {
    t.create("deltaRows=" + deltaRows).append(range(0, 10));
    Transaction first = deleting(0, 3);
    Transaction second = deleting(3, 8);
    t.append(range(0, 1));
    first.commit();
    second.commit();
    assertThat(t.rows())
        .containsExactlyInAnyOrder(row(8, 1, "v8"), row(9, 2, "v9"), row(0, 0, "v0"));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void theSameRowConflictsAlsoAcrossAMerge(int deltaRows) {
    t.create("deltaRows=" + deltaRows, "sortKey=n").append(range(0, 10));
    t.append(range(10, 20));
    Transaction beforeMerge = deleting(2, 4);
    Transaction afterMerge = deleting(3, 5);
    Transaction unmerged = deleting(12, 14);
    deleting(13, 14).commit();
    assertLoses(unmerged, "same row");
    t.table.merge(MergeGoal.FULL);
    beforeMerge.commit();
    assertLoses(afterMerge, "same row");
  }

  @Test
  void appendsOutliveAnOverwriteThatDidNotSeeThem() {
    t.create().append(range(0, 5));
    Transaction overwrite = t.appending(range(10, 11)).truncate();
    Transaction rival = t.appending(range(30, 31)).truncate();
    t.append(range(20, 21));
    overwrite.commit();
    assertThat(t.rows()).containsExactlyInAnyOrder(row(10, 3, "v10"), row(20, 6, "v20"));
    assertLoses(rival, "both replaced");
  }

  @Test
  void aLaterUpsertWinsButAMergeStatementConflictsOnTheKey() {
    t.create("primaryKey=k").append(range(0, 3));
    Transaction upsert = t.appending(List.of(row(7, 1, "later")));
    Transaction insert = t.appending(List.of(row(7, 2, "read first"))).readKeys();
    Transaction other = t.appending(List.of(row(8, 2, "other"), row(1, 9, "replaces"))).readKeys();
    t.append(List.of(row(7, 0, "earlier")));
    t.table.merge(MergeGoal.FULL);
    upsert.commit();
    assertLoses(insert, "same primary key");
    other.commit();
    assertThat(t.rows())
        .containsExactlyInAnyOrder(
            row(0, 0, "v0"),
            row(1, 9, "replaces"),
            row(2, 2, "v2"),
            row(7, 1, "later"),
            row(8, 2, "other"));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void aKeyTwiceInOneWriteIsNamed(int deltaRows) {
    t.create("primaryKey=s,k", "deltaRows=" + deltaRows);
    Transaction twice = t.appending(List.of(row(1, 1, "a"), row(2, 1, "b")));
    twice.add(t.write(twice.definition(), List.of(row(2, 5, "b"))));
    assertThatThrownBy(twice::commit).hasMessageContaining("(s = b, k = 2)");
    twice.abort();
    assertThat(t.files("data")).isEmpty();
    assertThatThrownBy(() -> t.append(List.of(row(null, 1, "a"))))
        .hasMessageContaining("`k`")
        .hasMessageContaining("NULL");
  }

  @Test
  void keysThatOutgrowTheBudgetAreComparedInPasses() {
    t.create("primaryKey=k", "segmentRows=20000", "deltaRows=0").append(range(0, 90_000));
    Transaction upsert = t.appending(range(50_000, 150_000));
    long limit = MemoryBudget.global().limit();
    MemoryBudget.global().setLimit(MemoryBudget.global().used() + (5 << 20));
    try {
      assertThat(upsert.commit().liveRows()).isEqualTo(150_000);
    } finally {
      MemoryBudget.global().setLimit(limit);
    }
  }

  @Test
  void aTransactionDeletesWhatItAddedBefore() {
    t.create("primaryKey=k").append(range(0, 4));
    Transaction reload = t.appending(List.of(row(1, 50, "x"), row(9, 50, "x"))).lastKeyWins();
    reload.deleteWhere(t.between("n", 3, 99));
    reload.add(t.write(reload.definition(), List.of(row(9, 60, "y")))).commit();
    assertThat(t.rows())
        .containsExactlyInAnyOrder(row(0, 0, "v0"), row(2, 2, "v2"), row(9, 60, "y"));
  }

  @Test
  void aRowThatLostByItsSequenceStaysLostWhenTheWinnerIsDeleted() {
    t.create("primaryKey=k", "sequenceColumn=n").append(List.of(row(1, 4, "greater")));

    t.appending(List.of(row(1, 3, "smaller"))).deleteWhere(t.between("n", 4, 5)).commit();

    assertThat(t.rows()).isEmpty();
  }

  @Test
  void anAppendSurvivesASchemaChangeButNotANewRule() {
    t.create();
    Transaction survives = t.appending(range(0, 1));
    t.alter(
        table ->
            table.withSchema(
                List.of(
                    t.column("n").withType(Type.Primitive.BIGINT), t.column("k").withName("id"))));
    survives.commit();
    assertThat(t.rows()).containsExactly(row(0, 0));
    Transaction unchecked = t.appending(List.of(row(1, 1)));
    Transaction alsoAlters =
        t.begin().define(t.table.latest().definition().withProperties(Map.of("a", "b")));
    t.alter(table -> table.withChecks(Map.of("positive", "n > 5")));
    assertLoses(unchecked, "CHECK");
    assertLoses(alsoAlters, "both changed its definition");
  }

  @Test
  void aRuleIsNotAddedOverRowsThatItHasNotSeen() {
    t.create();
    Transaction check =
        t.begin().define(t.table.latest().definition().withChecks(Map.of("positive", "n > 5")));
    t.append(range(0, 2));
    assertLoses(check, "has not checked");
    assertThatThrownBy(() -> t.alter(table -> table.withProperties(Map.of("primaryKey", "n"))))
        .hasMessageContaining("already has rows");
  }

  @Test
  void rowsOfAWiderTypeCannotFollowARestore() {
    t.create();
    t.alter(table -> table.withSchema(List.of(t.column("n").withType(Type.Primitive.BIGINT))));
    Transaction wide = t.appending(List.of(row(1L << 40)));
    t.table.restore(0);
    assertLoses(wide, "type of `n`");
  }

  @Test
  void aWriteToADroppedTableDoesNotReachItsSuccessor() {
    t.create();
    Transaction stale = t.appending(range(0, 1));
    t.table.drop();
    t.create();
    assertLoses(stale, "dropped");
  }

  @Test
  void racingCreatorsAppendOnlyIfTheyAgree() {
    List<Field> columns = List.of(TestTable.KEY, TestTable.NUMBER, TestTable.TEXT);
    Transaction alike =
        t.table.create(TableDefinition.create(columns, Map.of()), "WRITE").orAppend();
    Transaction unlike =
        t.table.create(TableDefinition.create(columns.reversed(), Map.of()), "WRITE").orAppend();
    Transaction strict = t.table.create(TableDefinition.create(columns, Map.of()), "WRITE");
    t.create().append(range(0, 1));
    alike.add(t.write(alike.definition(), range(1, 2))).commit();
    assertThat(t.rows()).isEqualTo(range(0, 2));
    assertLoses(unlike, "both created");
    assertLoses(strict, "both created");
  }

  @Test
  void threadsShareCommitsAndKeepKeysUnique() throws Exception {
    t.create("primaryKey=k");
    List<Callable<Snapshot>> writes = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      List<List<Object>> rows = List.of(row(i % 10, i, "shared"), row(1000 + i, i, "own"));
      writes.add(() -> t.append(rows));
    }
    try (ExecutorService threads = Executors.newFixedThreadPool(8)) {
      for (Future<Snapshot> done : threads.invokeAll(writes)) {
        done.get();
      }
    }
    assertThat(t.rows()).hasSize(410).extracting(List::getFirst).doesNotHaveDuplicates();
    assertThat(t.table.latest().version()).isLessThan(400);
  }
}
