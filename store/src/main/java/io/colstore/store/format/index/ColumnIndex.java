package io.colstore.store.format.index;

import io.colstore.store.data.predicate.Ranges;

/** Finds the rows whose value of one column lies in some ranges. NULL rows are never found. */
public interface ColumnIndex {
  Lookup lookup(Ranges ranges);

  /** Rows that have been counted, and can be listed if that turns out to be worth it. */
  interface Lookup {
    long count();

    void addTo(RowSet rows);
  }
}
