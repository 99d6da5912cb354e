package io.colstore.store.query;

import java.io.Serializable;

/** The share of a query that one thread runs. Tasks that meet in a JVM build its joins together. */
public final class QueryTask implements Serializable {
  private static final long serialVersionUID = 1;

  private QueryTask() {}

  /** This task's rows of a query that is not gathered. */
  public Batches open(Worker worker) {
    throw new UnsupportedOperationException();
  }

  /** This task's partial result of a gathered query. */
  public byte[] collect(Worker worker) {
    throw new UnsupportedOperationException();
  }
}
