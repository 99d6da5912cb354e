package io.colstore.store.read.scan;

/** What a scan has done so far. For one thread. */
public final class ScanCounts {
  long rowsScanned;
  long indexLookups;

  /** The rows that neither statistics nor an index ruled out. */
  public long rowsScanned() {
    return rowsScanned;
  }

  public long indexLookups() {
    return indexLookups;
  }
}
