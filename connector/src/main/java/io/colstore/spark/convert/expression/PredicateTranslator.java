package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.BooleanLogic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Comparison;
import io.colstore.engine.expression.Conditional;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.InList;
import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Translates comparisons, logic and the choices that depend on them. */
final class PredicateTranslator {
  private PredicateTranslator() {}

  static @Nullable Expression translate(CatalystCall call) {
    return switch (call.node()) {
      case EqualTo _ -> compare(call, Comparison.EQUAL);
      case EqualNullSafe _ -> compare(call, Comparison.NULL_SAFE_EQUAL);
      case LessThan _ -> compare(call, Comparison.LESS);
      case LessThanOrEqual _ -> compare(call, Comparison.LESS_OR_EQUAL);
      case GreaterThan _ -> compare(call, Comparison.GREATER);
      case GreaterThanOrEqual _ -> compare(call, Comparison.GREATER_OR_EQUAL);
      case And _ -> call.as(BooleanLogic.AND);
      case Or _ -> call.as(BooleanLogic.OR);
      case Not _ -> call.as(BooleanLogic.NOT);
      case IsNull _ -> call.as(BooleanLogic.IS_NULL);
      case IsNotNull _ -> call.as(BooleanLogic.IS_NOT_NULL);
      case In in when isConstant(in) ->
          among(
              call,
              CollectionConverters.asJava(in.list()).stream()
                  .map(item -> ((Literal) item).value())
                  .toList());
      case In _ -> anyEqual(call);
      case InSet in -> inSet(call, in);
      case If _ -> call.as(Conditional.CASE);
      case CaseWhen _ -> caseWhen(call);
      case Coalesce _ -> call.as(Conditional.COALESCE);
      default -> null;
    };
  }

  /** Whether the list holds only literals of the value's type. */
  static boolean isConstant(In in) {
    DataType type = in.value().dataType();
    return in.list().forall(item -> item instanceof Literal && item.dataType().equals(type));
  }

  private static @Nullable Expression compare(CatalystCall call, Comparison comparison) {
    return haveOneType(call) ? call.as(comparison) : null;
  }

  private static boolean haveOneType(CatalystCall call) {
    return call.operands().stream().map(Expression::type).distinct().count() == 1;
  }

  /** Spark's set compares boxed numbers, for which the two zeros are not reliably one. */
  private static @Nullable Expression inSet(CatalystCall call, InSet in) {
    Set<Object> items = CollectionConverters.asJava(in.hset());
    boolean hasZero =
        Scalars.isFloating(call.first().type())
            && items.stream().anyMatch(item -> item instanceof Number n && n.doubleValue() == 0);
    return hasZero ? null : among(call, items);
  }

  /** What an empty list gives for NULL depends on a setting, so it is left to Spark. */
  private static @Nullable Expression among(CatalystCall call, Collection<?> items) {
    Set<Value.Scalar> values = new HashSet<>();
    boolean hasNull = false;
    for (Object item : items) {
      Value.Scalar value = LiteralConverter.toStore(call.first().type(), item);
      if (value == null) {
        hasNull = true;
      } else {
        values.add(value);
      }
    }
    return items.isEmpty() ? null : call.as(new InList(values, hasNull));
  }

  private static @Nullable Expression anyEqual(CatalystCall call) {
    return haveOneType(call)
        ? call.operands().stream()
            .skip(1)
            .map(item -> Call.of(Comparison.EQUAL, call.type(), call.first(), item))
            .reduce((left, right) -> Call.of(BooleanLogic.OR, call.type(), left, right))
            .orElse(null)
        : null;
  }

  private static Expression caseWhen(CatalystCall call) {
    List<Expression> operands = new ArrayList<>(call.operands());
    if (operands.size() % 2 == 0) {
      operands.add(new Expression.Literal(null, call.type()));
    }
    return Call.of(Conditional.CASE, call.type(), operands.toArray(Expression[]::new));
  }
}
