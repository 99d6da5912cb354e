package io.colstore.engine.optimizer;

import io.colstore.engine.expression.BooleanLogic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.CastFunction;
import io.colstore.engine.expression.Conditional;
import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Takes expressions apart and puts them together. */
final class ExpressionRewrites {
  private static final double UNKNOWN_SHARE = 0.4;

  private ExpressionRewrites() {}

  /** Conditions that are all true exactly if this one is, in the order they are computed. */
  static Stream<Expression> conjuncts(Expression condition) {
    return condition instanceof Call call && call.function() == BooleanLogic.AND
        ? call.children().stream().flatMap(ExpressionRewrites::conjuncts)
        : Stream.of(condition);
  }

  /** A guess at the share of rows for which a condition is true. */
  static double share(Expression condition) {
    if (!(condition instanceof Call call)) {
      return UNKNOWN_SHARE;
    }
    List<Double> parts = call.children().stream().map(ExpressionRewrites::share).toList();
    return switch (call.function()) {
      case BooleanLogic.AND -> parts.getFirst() * parts.getLast();
      case BooleanLogic.OR -> 1 - (1 - parts.getFirst()) * (1 - parts.getLast());
      case BooleanLogic.NOT -> Math.max(UNKNOWN_SHARE, 1 - parts.getFirst());
      case BooleanLogic.IS_NOT_NULL -> 1;
      default -> UNKNOWN_SHARE;
    };
  }

  /** The column that a condition only requires not to be NULL, or -1. */
  static int notNullColumn(Expression condition) {
    return condition instanceof Call call
            && call.function() == BooleanLogic.IS_NOT_NULL
            && call.children().getFirst() instanceof Expression.Column column
        ? column.index()
        : -1;
  }

  /** The value where the condition is true, and NULL elsewhere. */
  static Expression when(Expression condition, Expression value) {
    return Call.of(
        Conditional.CASE,
        value.type(),
        condition,
        value,
        new Expression.Literal(null, value.type()));
  }

  /** A key without a cast that leaves its stored form as it is. */
  static Expression uncast(Expression key) {
    return key instanceof Call call
            && call.function() == CastFunction.CAST
            && call.children().getFirst().type() instanceof Type.Primitive from
            && from.isInteger()
            && call.type() instanceof Type.Primitive to
            && to.isInteger()
            && TypeWidening.isAllowed(from, to)
        ? call.children().getFirst()
        : key;
  }

  /** The columns of a relation from one position up to another. */
  static List<Expression> columns(List<Type> types, int from, int to) {
    return IntStream.range(from, to)
        .<Expression>mapToObj(i -> new Expression.Column(i, types.get(i)))
        .toList();
  }
}
