package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/**
 * Computes a batch in longs if its bounds allow, else each row in 128 bits, and with {@link
 * BigDecimal} only those rows whose intermediate result or divisor is too wide for that.
 */
final class DecimalArithmetic implements ScalarFunction.Kernel {
  private final Arithmetic operator;
  private final Type.Decimal leftType;
  private final Type.Decimal rightType;
  private final int scale;
  private final boolean canOverflow;
  private final DecimalResult result;
  private final Int128 left = new Int128();
  private final Int128 right = new Int128();

  /** The digits that each operand gains first, and that the outcome then loses. */
  private final int leftShift;

  private final int rightShift;
  private final int dropped;

  DecimalArithmetic(Arithmetic operator, Call call) {
    this.operator = operator;
    leftType = (Type.Decimal) call.children().getFirst().type();
    rightType = (Type.Decimal) call.children().getLast().type();
    Type.Decimal type = CastFunction.asDecimal(call.type());
    scale = type.scale();
    canOverflow = canOverflow(operator, call);
    result = new DecimalResult(type);
    int gap = rightType.scale() - leftType.scale() + (operator == Arithmetic.DIVIDE ? scale : 0);
    leftShift = operator == Arithmetic.MULTIPLY ? 0 : Math.max(gap, 0);
    rightShift = operator == Arithmetic.MULTIPLY ? 0 : Math.max(-gap, 0);
    dropped =
        switch (operator) {
          case ADD, SUBTRACT, REMAINDER -> leftType.scale() + leftShift - scale;
          case MULTIPLY -> leftType.scale() + rightType.scale() - scale;
          case DIVIDE, INTEGRAL_DIVIDE -> 0;
        };
  }

  /** Whether the operands with the most nines give a result that is too long for the type. */
  static boolean canOverflow(Arithmetic operator, Call call) {
    if (!(call.type() instanceof Type.Decimal type)) {
      return false;
    }
    Type.Decimal divisor = (Type.Decimal) call.children().getLast().type();
    BigDecimal left = largest((Type.Decimal) call.children().getFirst().type());
    BigDecimal right = largest(divisor);
    BigDecimal bound =
        switch (operator) {
          case ADD, SUBTRACT -> left.add(right);
          case MULTIPLY -> left.multiply(right);
          case DIVIDE, INTEGRAL_DIVIDE -> left.movePointRight(divisor.scale());
          case REMAINDER -> left.min(right);
        };
    return exceeds(bound, type);
  }

  static BigDecimal largest(Type.Decimal type) {
    return new BigDecimal(
        BigInteger.TEN.pow(type.precision()).subtract(BigInteger.ONE), type.scale());
  }

  static boolean exceeds(BigDecimal value, Type.Decimal type) {
    return value.setScale(type.scale(), RoundingMode.HALF_UP).compareTo(largest(type)) > 0;
  }

  @Override
  public void run(EvaluationNode node) {
    if (fitsLongs(node.operand(0), node.operand(1))) {
      inLongs(node);
    } else {
      inWords(node);
    }
  }

  private boolean fitsLongs(EvaluationNode first, EvaluationNode second) {
    if (operator.divides()
        || dropped < 0
        || dropped > Type.Decimal.MAX_LONG_DIGITS
        || !first.isLongs()
        || !second.isLongs()) {
      return false;
    }
    return operator == Arithmetic.MULTIPLY
        ? leftType.precision() + rightType.precision() <= Type.Decimal.MAX_LONG_DIGITS
            || first.bits() + second.bits() <= IntegerArithmetic.SAFE_BITS
        : DecimalResult.hasRoom(first, leftShift) && DecimalResult.hasRoom(second, rightShift);
  }

  private void inLongs(EvaluationNode node) {
    EvaluationNode first = node.operand(0);
    EvaluationNode second = node.operand(1);
    long[] out = node.newStrictLongs();
    if (operator == Arithmetic.MULTIPLY) {
      LongLoops.multiply(first.longs(), second.longs(), out, node.rows());
    } else {
      long sign = operator == Arithmetic.ADD ? 1 : -1;
      LongLoops.sum(first, Int128.power(leftShift), second, sign * Int128.power(rightShift), out);
    }
    if (dropped > 0) {
      DecimalResult.round(out, dropped, out, node.rows());
    }
    if (canOverflow) {
      result.check(node);
    }
  }

  private void inWords(EvaluationNode node) {
    WideDecimals first = node.operand(0).words();
    WideDecimals second = node.operand(1).words();
    result.start(node);
    for (int row = 0; row < node.rows(); row++) {
      if (node.isNull(row)) {
        continue;
      }
      left.set(first, row);
      right.set(second, row);
      if (operator.divides() && right.isZero()) {
        node.fault(row, Kind.DIVISION_BY_ZERO);
        continue;
      }
      if (!compute()) {
        left.set(first, row);
        right.set(second, row);
        left.set(exact().unscaledValue());
      }
      if (operator == Arithmetic.INTEGRAL_DIVIDE) {
        node.longs()[row] = left.lowWord();
      } else {
        result.set(node, row, left);
      }
    }
    if (operator != Arithmetic.INTEGRAL_DIVIDE) {
      result.finish(node);
    }
  }

  /** Leaves the result in the left register, or returns false if 128 bits do not suffice. */
  private boolean compute() {
    left.shift(leftShift);
    right.shift(rightShift);
    if (operator.divides() && !right.isLong()) {
      return false;
    }
    switch (operator) {
      case ADD -> left.add(right);
      case SUBTRACT -> {
        right.negate();
        left.add(right);
      }
      case MULTIPLY -> left.multiply(right);
      case DIVIDE, INTEGRAL_DIVIDE -> left.divide(right, operator == Arithmetic.DIVIDE);
      case REMAINDER -> left.remainder(right);
    }
    left.shift(-dropped);
    return !left.hasOverflowed();
  }

  private BigDecimal exact() {
    BigDecimal first = left.toBigDecimal(leftType.scale());
    BigDecimal second = right.toBigDecimal(rightType.scale());
    BigDecimal value =
        switch (operator) {
          case ADD -> first.add(second);
          case SUBTRACT -> first.subtract(second);
          case MULTIPLY -> first.multiply(second);
          case DIVIDE -> first.divide(second, scale, RoundingMode.HALF_UP);
          case INTEGRAL_DIVIDE -> first.divide(second, 0, RoundingMode.DOWN);
          case REMAINDER -> first.remainder(second);
        };
    return value.setScale(scale, RoundingMode.HALF_UP);
  }
}
