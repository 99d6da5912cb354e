package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.sorted;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.testing.TestTable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * All that users see of a version.
 *
 * @param rows those with the keys of an {@link Operation}, and {@code others} the rest
 */
record Contents(String definition, List<String> rows, List<String> others) {
  static final Contents NO_TABLE = new Contents("", List.of(), List.of());

  static Contents of(TestTable t) {
    Snapshot latest = t.table.find();
    return latest == null ? NO_TABLE : of(t, latest);
  }

  static Contents of(TestTable t, Snapshot snapshot) {
    Map<Boolean, List<List<Object>>> rows =
        t.rows(snapshot, Predicate.TRUE).stream()
            .collect(
                Collectors.partitioningBy(row -> (long) row.getFirst() < Operation.OTHER_KEYS));
    return new Contents(
        snapshot.definition().schema() + " " + snapshot.definition().properties(),
        sorted(rows.get(true)),
        sorted(rows.get(false)));
  }

  Contents withOthers(List<List<Object>> added) {
    return new Contents(definition, rows, sorted(added));
  }
}
