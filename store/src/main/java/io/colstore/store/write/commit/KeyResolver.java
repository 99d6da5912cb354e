package io.colstore.store.write.commit;

import io.colstore.store.format.log.Snapshot;

/**
 * Finds, for the new rows of a table with a primary key, the rows that have the same keys. It keeps
 * what it has found, so a commit that is tried again searches only what is new. Its creator closes
 * it.
 *
 * <p>With a sequence column, the row with the greater value wins, and the new one if they are
 * equal:
 *
 * <pre>
 * key   old row's sequence   new row's sequence
 * a     1                    2                    a clash, which the new row wins
 * b     5                    4                    a clash, which the old row wins
 * c                          1                    no clash
 * </pre>
 */
sealed interface KeyResolver extends AutoCloseable permits UpsertResolver, ClusterResolver {
  /**
   * What becomes of the rows that clash.
   *
   * @param replaced the old rows that lose
   * @param losers the new rows that lose, by their part
   * @param replacing the new rows that win, by their part; known only for a small statement
   */
  record Outcome(RowPositions replaced, RowPositions losers, RowPositions replacing) {}

  /** The new rows that lose their key to other new rows, by their part. */
  RowPositions lost();

  /**
   * Looks at the rows of a snapshot that are live in a draft on it. A row that the draft deletes
   * must be deleted in each later one.
   *
   * @param refuseUpdates whether it is an error if a new row that an UPDATE wrote has a clash
   */
  Outcome resolve(Snapshot snapshot, CommitDraft draft, boolean refuseUpdates);

  @Override
  void close();
}
