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
  /** Work for each entry of a larger dictionary takes longer than its codes are likely to save. */
  public static final int MAX_ENTRIES = 1 << 16;

  public int[] positions() {
    return requireNonNull(rows.positions());
  }
}
