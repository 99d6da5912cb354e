package io.colstore.store.maintenance.merge;

/** How far a merge goes. */
public enum MergeGoal {
  /** What pays for itself while the table is being written. */
  BACKGROUND(0.25, 4),
  /** The delta folded in, the runs decaying, small segments joined. */
  TIDY(0.05, 2),
  /** One sorted run of full segments with no deleted row and no dropped field. */
  FULL(0, 2),
  /** Every segment has the table's indexes; nothing else is touched. */
  INDEXES(1, Integer.MAX_VALUE);

  /** A segment is rewritten once more than this share of its rows is deleted. */
  final double deletedShare;

  /** Small segments are joined once this many neighbours are of like size. */
  final int smallSegments;

  MergeGoal(double deletedShare, int smallSegments) {
    this.deletedShare = deletedShare;
    this.smallSegments = smallSegments;
  }
}
