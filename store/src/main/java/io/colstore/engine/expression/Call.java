package io.colstore.engine.expression;

import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A function applied to operands. */
public final class Call implements Expression {
  private static final long serialVersionUID = 1;

  /** The deepest nesting that an engine should hand over. */
  public static final int MAX_DEPTH = 200;

  /** The most nodes that an engine should hand over, counting a shared one at each use. */
  public static final int MAX_NODES = 10_000;

  /** What becomes of a row whose result overflows or is undefined. */
  public enum Mode {
    /** Integers wrap around, and anything else becomes NULL. */
    LEGACY,
    /** It becomes NULL. */
    TRY,
    /** It raises an {@link EvaluationException}. */
    ANSI
  }

  private final ScalarFunction function;
  private final List<Expression> children;
  private final Type type;
  private final Mode mode;
  private final @Nullable Serializable origin;
  private final int depth;
  private final int nodes;

  /** Not serialized, since the hash of an enum differs from one process to the next. */
  private transient int hash;

  /**
   * Applies a function.
   *
   * @param origin what an engine needs to word this call's errors; it plays no part in equality
   */
  public Call(
      ScalarFunction function,
      List<Expression> children,
      Type type,
      Mode mode,
      @Nullable Serializable origin) {
    this.function = function;
    this.children = List.copyOf(children);
    this.type = type;
    this.mode = mode;
    this.origin = origin;
    int deepest = 0;
    long count = 1;
    for (Expression child : children) {
      deepest = Math.max(deepest, child instanceof Call call ? call.depth : 1);
      count += child instanceof Call call ? call.nodes : 1;
    }
    depth = deepest + 1;
    nodes = (int) Math.min(count, Integer.MAX_VALUE);
  }

  /** A call that raises no error of its own. */
  public static Call of(ScalarFunction function, Type type, Expression... children) {
    return new Call(function, List.of(children), type, Mode.LEGACY, null);
  }

  public ScalarFunction function() {
    return function;
  }

  @Override
  public List<Expression> children() {
    return children;
  }

  @Override
  public Type type() {
    return type;
  }

  public Mode mode() {
    return mode;
  }

  public @Nullable Serializable origin() {
    return origin;
  }

  public boolean isWithinLimits() {
    return depth <= MAX_DEPTH && nodes <= MAX_NODES;
  }

  @Override
  public boolean canFail() {
    return (mode == Mode.ANSI && function.canFault(this))
        || children.stream().anyMatch(Expression::canFail);
  }

  @Override
  public Expression remap(IntUnaryOperator indexes) {
    List<Expression> remapped = new ArrayList<>();
    children.forEach(child -> remapped.add(child.remap(indexes)));
    return new Call(function, remapped, type, mode, origin);
  }

  @Override
  public String text(IntFunction<String> names) {
    List<String> operands = new ArrayList<>();
    children.forEach(child -> operands.add(child.text(names)));
    return function.text(this, operands);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Call call
        && hashCode() == call.hashCode()
        && function.equals(call.function)
        && type.equals(call.type)
        && mode == call.mode
        && children.equals(call.children);
  }

  @Override
  public int hashCode() {
    if (hash == 0) {
      hash = Objects.hash(function, children, type, mode);
    }
    return hash;
  }

  @Override
  public String toString() {
    return text(index -> "#" + index);
  }
}
