package io.colstore.engine.expression;

import io.colstore.store.error.ColstoreException;
import java.util.List;

/** A row for which a call has no result. An engine rewords it from the call and the operands. */
public final class EvaluationException extends ColstoreException {
  private static final long serialVersionUID = 1;

  /** Why there is no result. */
  public enum Kind {
    OVERFLOW,
    DIVISION_BY_ZERO
  }

  private final Kind kind;
  private final Call call;
  private final List<Expression.Literal> operands;

  EvaluationException(Kind kind, Call call, List<Expression.Literal> operands) {
    super(
        (kind == Kind.OVERFLOW ? "Overflow of " + call.type().sql() : "Division by zero")
            + " in "
            + call.function().text(call, operands.stream().map(Object::toString).toList())
            + ".");
    this.kind = kind;
    this.call = call;
    this.operands = operands;
  }

  public Kind kind() {
    return kind;
  }

  public Call call() {
    return call;
  }

  /** The values of the call's children in that row. */
  public List<Expression.Literal> operands() {
    return operands;
  }
}
