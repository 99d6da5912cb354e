package io.colstore.engine.logical;

import io.colstore.store.error.ColstoreException;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A SUM or an AVG that does not fit its type, in ANSI mode. An engine rewords it. */
public final class MeasureOverflowException extends ColstoreException {
  private static final long serialVersionUID = 1;

  private final Measure measure;
  private final @Nullable BigDecimal average;

  public MeasureOverflowException(Measure measure, @Nullable BigDecimal average) {
    super("Overflow of " + measure.type().sql() + " in " + measure.kind() + ".");
    this.measure = measure;
    this.average = average;
  }

  public Measure measure() {
    return measure;
  }

  /** The average that has too many digits, or null if the total has. */
  public @Nullable BigDecimal average() {
    return average;
  }
}
