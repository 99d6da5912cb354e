package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.FieldFunction;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.KnownNotNull;
import org.apache.spark.sql.catalyst.expressions.KnownNullable;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedLambdaVariable;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.UnaryPositive;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Turns Catalyst's expressions into the engine's: into kernels where those compute exactly the
 * same, and otherwise into a call of Spark's own code, whose operands are the parts that have
 * kernels.
 */
public final class ExpressionTranslator {
  private final Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression>
      known;
  private final IdentityHashMap<Object, Optional<Expression>> parts = new IdentityHashMap<>();
  private int visits;
  private boolean tooLarge;

  private ExpressionTranslator(
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    this.known = known;
  }

  /**
   * The engine's expression, or null: for one that is not deterministic, that has a subquery or a
   * column which is not known, whose type no vector holds, or that is beyond the limits of {@link
   * Call}.
   *
   * @param known is asked first at each node, and gives the column that it stands for, or null
   */
  public static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression,
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    ExpressionTranslator translator = new ExpressionTranslator(known);
    Expression result = translator.visit(expression, 1);
    return result != null || translator.tooLarge
        ? result
        : translator.bySpark(expression, Call.Mode.ANSI);
  }

  /**
   * The store's type for a type whose values it compares as Spark does, or null: for collated
   * strings and for nested, spatial and user-defined types.
   */
  public static @Nullable Type type(DataType type) {
    Type leaf = StoreTypes.leaf(type);
    return leaf != null && LiteralConverter.isComparable(Field.of("", leaf), type) ? leaf : null;
  }

  /** A value in Spark's internal form as a literal, or null if its type is declined. */
  private static Expression.@Nullable Literal literal(@Nullable Object value, DataType dataType) {
    Type type = type(dataType);
    return type == null
        ? null
        : new Expression.Literal(LiteralConverter.toStore(type, value), type);
  }

  private @Nullable Expression visit(
      org.apache.spark.sql.catalyst.expressions.Expression node, int depth) {
    tooLarge |= depth > Call.MAX_DEPTH || ++visits > Call.MAX_NODES;
    if (tooLarge) {
      return null;
    }
    Expression result = translatePart(node, depth);
    parts.put(node, Optional.ofNullable(result));
    return result;
  }

  /** A node as a column, a constant, a kernel, or a call of Spark's code that cannot fail. */
  private @Nullable Expression translatePart(
      org.apache.spark.sql.catalyst.expressions.Expression node, int depth) {
    Expression given = known.apply(node);
    if (given != null) {
      return given;
    }
    Expression result =
        switch (node) {
          case Literal literal -> literal(literal.value(), literal.dataType());
          case Alias _,
              UnaryPositive _,
              KnownNotNull _,
              KnownNullable _,
              KnownFloatingPointNormalized _ ->
              visit(node.children().head(), depth + 1);
          default -> call(node, depth);
        };
    return result instanceof Call call && !call.isWithinLimits() ? null : result;
  }

  private @Nullable Expression call(
      org.apache.spark.sql.catalyst.expressions.Expression node, int depth) {
    // The constants of an IN become part of its function, and may be many.
    var children =
        node instanceof In in && PredicateTranslator.isConstant(in)
            ? List.of(in.value())
            : CollectionConverters.asJava(node.children());
    List<Expression> operands = new ArrayList<>();
    boolean comparable = true;
    for (var child : children) {
      Expression operand = visit(child, depth + 1);
      operands.add(operand);
      comparable &= operand != null && operand.type().equals(type(child.dataType()));
    }
    if (operands.isEmpty() || operands.contains(null)) {
      return null;
    }
    if (node instanceof GetStructField field) {
      return FieldFunction.of(operands.getFirst(), field.ordinal());
    }
    Type type = type(node.dataType());
    Expression kernel =
        type != null && (comparable || node instanceof IsNull || node instanceof IsNotNull)
            ? kernel(node, operands, type)
            : null;
    boolean safe =
        TotalFunctions.contains(node) && operands.stream().noneMatch(Expression::canFail);
    return kernel == null && safe ? bySpark(node, Call.Mode.LEGACY) : kernel;
  }

  private @Nullable Expression bySpark(
      org.apache.spark.sql.catalyst.expressions.Expression node, Call.Mode mode) {
    List<Expression> operands = new ArrayList<>();
    List<DataType> types = new ArrayList<>();
    var bound =
        node.deterministic()
            ? bind(node instanceof Alias alias ? alias.child() : node, operands, types)
            : null;
    Field result = bound == null ? null : StoreTypes.carrier(node.dataType());
    return bound == null || result == null
        ? null
        : new Call(new CatalystFunction(bound, types), operands, result.type(), mode, null);
  }

  /** A node over a row of operands, which are its largest parts that are safe to compute first. */
  private org.apache.spark.sql.catalyst.expressions.@Nullable Expression bind(
      org.apache.spark.sql.catalyst.expressions.Expression node,
      List<Expression> operands,
      List<DataType> types) {
    Expression part = parts.getOrDefault(node, Optional.empty()).orElse(null);
    if (node instanceof Literal || node instanceof NamedLambdaVariable) {
      return node;
    }
    if (part != null && !part.canFail() && !node.foldable()) {
      operands.add(part);
      types.add(node.dataType());
      return new BoundReference(operands.size() - 1, node.dataType(), true);
    }
    if (node instanceof Unevaluable
        || node instanceof PlanExpression<?>
        || node instanceof Attribute
        || node instanceof BoundReference) {
      return null;
    }
    var children =
        ScalaSeqs.<org.apache.spark.sql.catalyst.expressions.Expression>list(node.children());
    children.replaceAll(child -> bind(child, operands, types));
    return children.contains(null) ? null : node.withNewChildren(ScalaSeqs.seq(children));
  }

  private static @Nullable Expression kernel(
      org.apache.spark.sql.catalyst.expressions.Expression node,
      List<Expression> operands,
      Type type) {
    CatalystCall call = new CatalystCall(node, operands, type);
    return Stream.<Function<CatalystCall, @Nullable Expression>>of(
            PredicateTranslator::translate,
            ArithmeticTranslator::translate,
            CastTranslator::translate,
            DateTranslator::translate,
            StringTranslator::translate)
        .map(translator -> translator.apply(call))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }
}
