package io.colstore.engine.optimizer;

/** Why a relation is not planned. The message is a sentence for EXPLAIN. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  Refusal(String reason) {
    super(reason, null, false, false);
  }
}
