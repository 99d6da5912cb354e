package io.colstore.store.write.commit;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A delete that follows other changes of its transaction. Keys are otherwise compared only at the
 * commit, where a deleted row could no longer win by its {@code sequenceColumn}: so the upserts
 * before a delete are decided first.
 *
 * @param rows those that the transaction has added so far
 * @param deletes the rows of {@code base} that it has deleted so far
 */
public record OrderedDelete(
    Storage storage,
    @Nullable Snapshot base,
    TableDefinition definition,
    List<NewRows> rows,
    RowPositions deletes) {
  /** Adds the rows that match to those that are deleted, among the new rows and the base's. */
  public void run(Predicate predicate) {
    RowPositions newRows = new RowPositions();
    for (int part = 0; part < rows.size(); part++) {
      ScanTask task = rows.get(part).part().task(definition.schema(), predicate);
      RoaringBitmap matching = newRows.of(part);
      RowPositions.matching(storage, task).forEach((_, positions) -> matching.or(positions));
    }
    RowPositions oldRows =
        base == null
            ? new RowPositions()
            : RowPositions.matching(storage, ScanPlan.of(base, predicate).task());
    if (!rows.isEmpty()
        && !definition.sequence().isEmpty()
        && !(newRows.isEmpty() && oldRows.isEmpty())) {
      decideUpserts(newRows, oldRows);
    }
    newRows.forEach((part, positions) -> rows.get(part.intValue()).deleted().or(positions));
    deletes.addAll(oldRows);
  }

  /**
   * Adds the new rows that have lost their key, and the old ones that lost it to a row that goes.
   */
  private void decideUpserts(RowPositions newRows, RowPositions oldRows) {
    try (UpsertResolver keys =
        new UpsertResolver(storage, KeyHolders.Rules.of(storage, definition, rows, false), rows)) {
      newRows.addAll(keys.lost());
      if (base == null) {
        return;
      }
      CommitDraft before = new CommitDraft(storage, base);
      deletes.forEach(before::delete);
      keys.forEachClash(
          base,
          before,
          (source, position, place, oldRowWins) -> {
            if (oldRowWins) {
              newRows.add(KeyHolders.partOf(place), (int) place);
            } else if (newRows.of(KeyHolders.partOf(place)).contains((int) place)) {
              oldRows.add(source, position);
            }
          });
    }
  }
}
