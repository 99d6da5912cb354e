package io.colstore.engine.batch;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;

/**
 * A column as positions in a dictionary, which may have repeated and NULL entries.
 *
 * @param space the same object for as long as the codes keep their meaning, and for columns that
 *     share their codes
 */
public record DictionaryCodes(Object space, Vector dictionary, RowSelection rows) {
  /** Whether to do work for each of so many entries, now that so many rows have wanted it. */
  public static boolean isRepaid(int entries, long rowsAsked) {
    // More rows are likely to follow.
    return rowsAsked >= entries / 4;
  }

  public int[] positions() {
    return requireNonNull(rows.positions());
  }
}
