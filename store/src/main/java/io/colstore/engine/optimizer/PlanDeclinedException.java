package io.colstore.engine.optimizer;

/** Why a relation is not planned. The message is a sentence for EXPLAIN. */
public final class PlanDeclinedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  PlanDeclinedException(String reason) {
    super(reason, null, false, false);
  }
}
