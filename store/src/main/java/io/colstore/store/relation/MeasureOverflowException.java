package io.colstore.store.relation;

import io.colstore.store.error.ColstoreException;

/** A SUM or an AVG whose total does not fit its type, in ANSI mode. An engine rewords it. */
public final class MeasureOverflowException extends ColstoreException {
  private static final long serialVersionUID = 1;

  private final Measure measure;

  public MeasureOverflowException(Measure measure) {
    super("Overflow of " + measure.type().sql() + " in " + measure.kind() + ".");
    this.measure = measure;
  }

  public Measure measure() {
    return measure;
  }
}
