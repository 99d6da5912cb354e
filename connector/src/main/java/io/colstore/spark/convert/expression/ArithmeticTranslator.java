package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.CastFunction;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.SignFunction;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.math.MathContext;
import org.apache.spark.sql.catalyst.expressions.Abs;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.BinaryArithmetic;
import org.apache.spark.sql.catalyst.expressions.CheckOverflow;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.IntegralDivide;
import org.apache.spark.sql.catalyst.expressions.MakeDecimal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Remainder;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.catalyst.expressions.UnscaledValue;
import org.apache.spark.sql.catalyst.optimizer.NormalizeNaNAndZero;
import org.jspecify.annotations.Nullable;

/** Translates arithmetic. */
final class ArithmeticTranslator {
  private ArithmeticTranslator() {}

  static boolean isInteger(Type type) {
    return type instanceof Primitive primitive && primitive.isInteger();
  }

  static boolean isNumber(Type type) {
    return isInteger(type) || Scalars.isFloating(type) || type instanceof Type.Decimal;
  }

  static @Nullable Expression translate(CatalystCall site) {
    if (!site.operands().stream().allMatch(operand -> isNumber(operand.type()))) {
      return null;
    }
    return switch (site.node()) {
      case Add add -> binary(site, Arithmetic.ADD, add);
      case Subtract subtract -> binary(site, Arithmetic.SUBTRACT, subtract);
      case Multiply multiply -> binary(site, Arithmetic.MULTIPLY, multiply);
      case Divide divide -> binary(site, Arithmetic.DIVIDE, divide);
      case IntegralDivide divide when hasShortQuotient(site) ->
          binary(site, Arithmetic.INTEGRAL_DIVIDE, divide);
      case Remainder remainder when hasShortQuotient(site) ->
          binary(site, Arithmetic.REMAINDER, remainder);
      case UnaryMinus minus when negatesExactly(site) ->
          site.call(SignFunction.NEGATE, CatalystCall.mode(minus.failOnError()));
      case Abs abs when negatesExactly(site) ->
          site.call(SignFunction.ABS, CatalystCall.mode(abs.failOnError()));
      case NormalizeNaNAndZero _ -> site.call(SignFunction.NORMALIZE);
      case UnscaledValue _ when site.first().type().layout() == Type.Layout.LONG ->
          site.call(CastFunction.UNSCALED);
      case MakeDecimal make ->
          site.call(CastFunction.UNSCALED, CatalystCall.mode(!make.nullOnOverflow()));
      case CheckOverflow check ->
          site.call(CastFunction.CAST, CatalystCall.mode(!check.nullOnOverflow()));
      default -> null;
    };
  }

  private static Expression binary(CatalystCall site, Arithmetic operator, BinaryArithmetic node) {
    return site.call(operator, CatalystCall.mode(node.evalContext().evalMode()));
  }

  /** Spark rounds a decimal to 34 digits as it negates it. */
  private static boolean negatesExactly(CatalystCall site) {
    return !(site.type() instanceof Type.Decimal type)
        || type.precision() <= MathContext.DECIMAL128.getPrecision();
  }

  /** Spark fails in every mode if the whole quotient of two decimals has too many digits. */
  private static boolean hasShortQuotient(CatalystCall site) {
    return !(site.first().type() instanceof Type.Decimal left
            && site.operands().getLast().type() instanceof Type.Decimal right)
        || left.precision() - left.scale() + right.scale() <= Type.Decimal.MAX_DIGITS;
  }
}
