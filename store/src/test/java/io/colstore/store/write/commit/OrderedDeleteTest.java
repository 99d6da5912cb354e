package io.colstore.store.write.commit;

import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderedDeleteTest extends TableTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void upsertsAndDeletesTakeEffectInTheirOrder(boolean sequenced) {
    t.create("primaryKey=k", sequenced ? "sequenceColumn=n" : "sortKey=n", "deltaRows=5");
    Random random = new Random(1);
    Map<Object, List<Object>> model = new HashMap<>();
    for (int round = 0; round < 120; round++) {
      Transaction transaction = t.begin().lastKeyWins();
      for (int step = random.nextInt(8); step >= 0; step--) {
        long n = random.nextInt(5);
        if (random.nextInt(3) == 0) {
          transaction.deleteWhere(t.between("n", n, n + 1));
          model.values().removeIf(row -> row.get(1).equals(n));
        } else {
          List<Object> row = row(random.nextInt(2), n, round + "." + step);
          transaction.add(t.write(transaction.definition(), List.of(row)));
          model.merge(
              row.getFirst(), row, (old, _) -> sequenced && (Long) old.get(1) > n ? old : row);
        }
      }
      transaction.commit();
      assertThat(t.rows()).as("round " + round).containsExactlyInAnyOrderElementsOf(model.values());
    }
  }
}
