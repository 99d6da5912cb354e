package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.util.List;

/**
 * Arithmetic on two integers of one width, two floating-point numbers of one width, or any two
 * decimals, whose result is rounded half up to the call's type. A date counts as an INT.
 */
public enum Arithmetic implements ScalarFunction {
  ADD("+"),
  SUBTRACT("-"),
  MULTIPLY("*"),
  /** Not for integers. */
  DIVIDE("/"),
  /** For BIGINT and decimals. The result is a BIGINT, which wraps around for decimals. */
  INTEGRAL_DIVIDE("DIV"),
  REMAINDER("%");

  private final String symbol;

  Arithmetic(String symbol) {
    this.symbol = symbol;
  }

  boolean divides() {
    return this == DIVIDE || this == INTEGRAL_DIVIDE || this == REMAINDER;
  }

  @Override
  public Kernel kernel(Call call) {
    Type type = call.children().getFirst().type();
    if (type instanceof Type.Decimal) {
      return new DecimalArithmetic(this, call);
    }
    return Scalars.isFloating(type)
        ? new FloatingArithmetic(this)
        : node -> IntegerArithmetic.run(this, node);
  }

  @Override
  public boolean canFault(Call call) {
    Type type = call.children().getFirst().type();
    Expression right = call.children().getLast();
    if (divides() && canBeZero(right)) {
      return true;
    }
    if (type instanceof Type.Decimal) {
      return DecimalArithmetic.canOverflow(this, call);
    }
    if (this == INTEGRAL_DIVIDE) {
      return right.equals(new Expression.Literal(new Value.OfLong(-1), type));
    }
    return !divides() && !Scalars.isFloating(type);
  }

  private static boolean canBeZero(Expression divisor) {
    if (!(divisor instanceof Expression.Literal(Value.Scalar value, Type type))) {
      return true;
    }
    return value != null
        && (Scalars.toUnscaled(value).signum() == 0
            || (Scalars.isFloating(type)
                && value.equals(new Value.OfLong(DecodedFloats.MINUS_ZERO))));
  }

  /** A division takes its divisor first, and stops at a zero that will make it NULL. */
  @Override
  public int next(EvaluationNode node, int previous, int row) {
    if (!divides()) {
      return ScalarFunction.super.next(node, previous, row);
    }
    if (previous != 1) {
      return previous < 0 ? 1 : -1;
    }
    EvaluationNode divisor = node.operand(1);
    return divisor.isNull(row) || (node.mode() != Call.Mode.ANSI && isZero(divisor, row)) ? -1 : 0;
  }

  private static boolean isZero(EvaluationNode number, int row) {
    if (!number.isLongs()) {
      return (number.words().high()[row] | number.words().low()[row]) == 0;
    }
    long value = number.longs()[row];
    return value == 0 || (value == DecodedFloats.MINUS_ZERO && Scalars.isFloating(number.type()));
  }

  @Override
  public String text(Call call, List<String> operands) {
    return ScalarFunction.infix(symbol, operands);
  }
}
