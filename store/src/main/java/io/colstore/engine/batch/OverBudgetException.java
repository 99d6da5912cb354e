package io.colstore.engine.batch;

import io.colstore.store.error.ColstoreException;

/** A query needs more memory than it was planned for, and than there is. */
public final class OverBudgetException extends ColstoreException {
  private static final long serialVersionUID = 1;

  private OverBudgetException(String problem) {
    super(
        "colstore cannot hold "
            + problem
            + " spark.colstore.pushdown to scan, which leaves this work to Spark.");
  }

  /** More memory would help. */
  static OverBudgetException ofBytes(long bytes) {
    return new OverBudgetException(
        bytes
            + " more bytes for a join, an aggregate or a sort: the queries of this JVM have filled"
            + " their share of the heap with rows that cannot be spilled. Raise the heap size, or set");
  }

  /** No array is large enough. */
  static OverBudgetException ofSize(String what) {
    return new OverBudgetException(what + " for a join, an aggregate or a sort. Set");
  }
}
