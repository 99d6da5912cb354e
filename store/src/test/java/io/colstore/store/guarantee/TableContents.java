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
 * @param rows those with the keys of a {@link TableOperation}, and {@code others} the rest
 */
record TableContents(String definition, List<String> rows, List<String> others) {
  static final TableContents NO_TABLE = new TableContents("", List.of(), List.of());

  static TableContents of(TestTable t) {
    Snapshot latest = t.table.find();
    return latest == null ? NO_TABLE : of(t, latest);
  }

  static TableContents of(TestTable t, Snapshot snapshot) {
    Map<Boolean, List<List<Object>>> rows =
        t.rows(snapshot, Predicate.TRUE).stream()
            .collect(
                Collectors.partitioningBy(
                    row -> (long) row.getFirst() < TableOperation.OTHER_KEYS));
    return new TableContents(
        snapshot.definition().schema() + " " + snapshot.definition().properties(),
        sorted(rows.get(true)),
        sorted(rows.get(false)));
  }

  TableContents withOthers(List<List<Object>> added) {
    return new TableContents(definition, rows, sorted(added));
  }
}
