package io.colstore.store.maintenance.merge;

/** What merging did, in all. */
public record MergeReport(
    long commits, long deltaRows, long segmentsRead, long segmentsWritten, long rowsWritten) {
  static final MergeReport NOTHING = new MergeReport(0, 0, 0, 0, 0);

  MergeReport plus(MergeReport other) {
    return new MergeReport(
        commits + other.commits,
        deltaRows + other.deltaRows,
        segmentsRead + other.segmentsRead,
        segmentsWritten + other.segmentsWritten,
        rowsWritten + other.rowsWritten);
  }
}
