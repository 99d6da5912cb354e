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

  static @Nullable Expression translate(CatalystCall call) {
    if (!call.operands().stream().allMatch(operand -> isNumber(operand.type()))) {
      return null;
    }
    return switch (call.node()) {
      case Add add -> binary(call, Arithmetic.ADD, add);
      case Subtract subtract -> binary(call, Arithmetic.SUBTRACT, subtract);
      case Multiply multiply -> binary(call, Arithmetic.MULTIPLY, multiply);
      case Divide divide -> binary(call, Arithmetic.DIVIDE, divide);
      case IntegralDivide divide when hasShortQuotient(call) ->
          binary(call, Arithmetic.INTEGRAL_DIVIDE, divide);
      case Remainder remainder when hasShortQuotient(call) ->
          binary(call, Arithmetic.REMAINDER, remainder);
      case UnaryMinus minus when negatesExactly(call) ->
          call.as(SignFunction.NEGATE, CatalystCall.mode(minus.failOnError()));
      case Abs abs when negatesExactly(call) ->
          call.as(SignFunction.ABS, CatalystCall.mode(abs.failOnError()));
      case NormalizeNaNAndZero _ -> call.as(SignFunction.NORMALIZE);
      case UnscaledValue _ when call.first().type().layout() == Type.Layout.LONG ->
          call.as(CastFunction.UNSCALED);
      case MakeDecimal make ->
          call.as(CastFunction.UNSCALED, CatalystCall.mode(!make.nullOnOverflow()));
      case CheckOverflow check ->
          call.as(CastFunction.CAST, CatalystCall.mode(!check.nullOnOverflow()));
      default -> null;
    };
  }

  private static Expression binary(CatalystCall call, Arithmetic operator, BinaryArithmetic node) {
    return call.as(operator, CatalystCall.mode(node.evalContext().evalMode()));
  }

  /** Spark rounds a decimal to 34 digits as it negates it. */
  private static boolean negatesExactly(CatalystCall call) {
    return !(call.type() instanceof Type.Decimal type)
        || type.precision() <= MathContext.DECIMAL128.getPrecision();
  }

  /** Spark fails in every mode if the whole quotient of two decimals has too many digits. */
  private static boolean hasShortQuotient(CatalystCall call) {
    return !(call.first().type() instanceof Type.Decimal left
            && call.operands().getLast().type() instanceof Type.Decimal right)
        || left.precision() - left.scale() + right.scale() <= Type.Decimal.MAX_DIGITS;
  }
}
