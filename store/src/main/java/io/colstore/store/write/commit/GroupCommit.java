package io.colstore.store.write.commit;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Several small appends as one change, in which the last row of a key wins. Its creator closes it.
 */
final class GroupCommit implements PendingChange, AutoCloseable {
  private final CommitLog log;
  private final List<Statement> statements;
  private final StatementChange all;

  GroupCommit(CommitLog log, List<Statement> statements) {
    this.log = log;
    this.statements = statements;
    Statement first = statements.getFirst();
    all =
        new StatementChange(
            log,
            new Statement(
                first.base(),
                first.definition(),
                Set.of(Statement.Option.LAST_KEY_WINS),
                new RowPositions(),
                statements.stream().flatMap(statement -> statement.rows().stream()).toList(),
                Long.MAX_VALUE,
                null,
                first.userMetadata()));
  }

  /** See {@link StatementChange#prepare}. */
  void prepare() {
    all.prepare();
  }

  @Override
  public void draft(@Nullable Snapshot latest, CommitDraft draft) {
    all.draft(latest, draft);
    if (statements.size() == 1) {
      return;
    }
    if (all.hasRepeatedKeys()) {
      AppendOnly.checkMayChange(log.storage(), latest);
    }
    if (!all.replacing().isEmpty()) {
      RoaringBitmap appended = appended();
      if (!appended.isEmpty()) {
        draft.add(new Action.Appended(appended));
      }
    }
  }

  /**
   * The rows of the statements that replace none. If a key came twice, a row may stand for one that
   * another statement only appended, so then every row with a new key counts.
   */
  private RoaringBitmap appended() {
    RoaringBitmap appended = new RoaringBitmap();
    int part = 0;
    long position = 0;
    for (Statement statement : statements) {
      RoaringBitmap newKeys = new RoaringBitmap();
      boolean replaces = false;
      for (int end = part + statement.rows().size(); part < end; part++) {
        int rows = all.rowsStored(part);
        RoaringBitmap replacing = all.replacing().of(part);
        replaces |= !replacing.isEmpty();
        newKeys.or(RoaringBitmap.addOffset(RoaringBitmap.flip(replacing, 0L, rows), position));
        position += rows;
      }
      if (!replaces || all.hasRepeatedKeys()) {
        appended.or(newKeys);
      }
    }
    return appended;
  }

  @Override
  public void close() {
    all.close();
  }
}
