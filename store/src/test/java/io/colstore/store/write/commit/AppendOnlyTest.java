package io.colstore.store.write.commit;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class AppendOnlyTest extends TableTest {
  private List<Supplier<Transaction>> changes() {
    return List.of(
        () -> t.begin().deleteWhere(t.between("k", 1, 2)),
        () -> t.begin().delete(RowPositions.all(t.table.storage(), t.table.latest())),
        () -> t.begin().truncate(),
        () -> t.appending(range(9, 10)).replacePartitions(),
        () -> t.appending(range(2, 4)),
        () -> t.begin().define(t.begin().definition().withColumns(List.of(t.column("k")))));
  }

  private void set(String value) {
    t.alter(table -> table.withProperties(Map.of("append_only", value)));
  }

  @Test
  void refusesEveryChangeAlsoOneThatBeganBeforeItWasSet() {
    t.create("primaryKey=k").append(range(0, 3));
    List<Transaction> begun = changes().stream().map(Supplier::get).toList();
    set("true");

    for (Transaction change : begun) {
      assertThatThrownBy(change::commit).hasMessageContaining("appendOnly");
    }
    for (Supplier<Transaction> change : changes()) {
      assertThatThrownBy(() -> change.get().commit()).hasMessageContaining("appendOnly");
    }
    assertThatThrownBy(() -> t.table.restore(0)).hasMessageContaining("appendOnly");
    assertThat(t.rows()).isEqualTo(range(0, 3));
  }

  @Test
  void allowsAppendsAndMaintenanceAndListsItsFeatureWhileItIsSet() {
    t.create("primaryKey=k", "appendOnly=true").append(range(0, 3));
    t.append(range(3, 5));
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(t.table.latest().commit().writerFeatures()).containsExactly("appendOnly");

    set("false");
    assertThat(t.begin().deleteWhere(t.between("k", 0, 1)).commit().commit().writerFeatures())
        .isEmpty();
    assertThat(t.rows()).isEqualTo(range(1, 5));
  }
}
