package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.Conversion;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.Sign;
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
final class Numbers {
  private Numbers() {}

  static boolean isInteger(Type type) {
    return type instanceof Primitive primitive && primitive.isInteger();
  }

  static boolean isNumber(Type type) {
    return isInteger(type) || Scalars.isFloating(type) || type instanceof Type.Decimal;
  }

  static @Nullable Expression translate(Site site) {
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
          site.call(Sign.NEGATE, Site.mode(minus.failOnError()));
      case Abs abs when negatesExactly(site) -> site.call(Sign.ABS, Site.mode(abs.failOnError()));
      case NormalizeNaNAndZero _ -> site.call(Sign.NORMALIZE);
      case UnscaledValue _ when site.first().type().layout() == Type.Layout.LONG ->
          site.call(Conversion.UNSCALED);
      case MakeDecimal make -> site.call(Conversion.UNSCALED, Site.mode(!make.nullOnOverflow()));
      case CheckOverflow check -> site.call(Conversion.CAST, Site.mode(!check.nullOnOverflow()));
      default -> null;
    };
  }

  private static Expression binary(Site site, Arithmetic operator, BinaryArithmetic node) {
    return site.call(operator, Site.mode(node.evalContext().evalMode()));
  }

  /** Spark rounds a decimal to 34 digits as it negates it. */
  private static boolean negatesExactly(Site site) {
    return !(site.type() instanceof Type.Decimal type)
        || type.precision() <= MathContext.DECIMAL128.getPrecision();
  }

  /** Spark fails in every mode if the whole quotient of two decimals has too many digits. */
  private static boolean hasShortQuotient(Site site) {
    return !(site.first().type() instanceof Type.Decimal left
            && site.operands().getLast().type() instanceof Type.Decimal right)
        || left.precision() - left.scale() + right.scale() <= Type.Decimal.MAX_DIGITS;
  }
}
