package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.math.BigDecimal;
import java.util.List;

/** Changes a value's type, without regard to a time zone. */
public enum CastFunction implements ScalarFunction {
  /**
   * Among numbers, between BOOLEAN and numbers other than decimals, from an integer to STRING, and
   * between STRING and BINARY. Fractions are rounded half up for a decimal, else dropped.
   */
  CAST,
  /** Between a decimal and a BIGINT that is its unscaled value. */
  UNSCALED;

  /** A decimal type itself, or the least one that holds an integer type. */
  static Type.Decimal asDecimal(Type type) {
    return type instanceof Type.Decimal decimal
        ? decimal
        : new Type.Decimal(DecimalResult.digits(IntegerArithmetic.width(type) - 1), 0);
  }

  @Override
  public Kernel kernel(Call call) {
    Type from = call.children().getFirst().type();
    Type to = call.type();
    if (to instanceof Type.Decimal decimal) {
      return Scalars.isFloating(from)
          ? FloatingCasts.toDecimal(decimal)
          : new DecimalCasts(decimal, shift(from, decimal), canFault(call));
    }
    if (this == UNSCALED || from == Primitive.STRING || from == Primitive.BINARY) {
      return CastFunction::keep;
    }
    if (to == Primitive.STRING) {
      return IntegerCasts::toText;
    }
    if (to == Primitive.BOOLEAN) {
      return IntegerCasts::toBoolean;
    }
    if (Scalars.isFloating(from)) {
      return FloatingCasts.toPrimitive();
    }
    if (Scalars.isFloating(to)) {
      return FloatingCasts::fromExact;
    }
    if (from instanceof Type.Decimal) {
      return IntegerCasts::fromDecimal;
    }
    return canFault(call) ? IntegerCasts::narrow : CastFunction::keep;
  }

  private int shift(Type from, Type.Decimal to) {
    return this == UNSCALED ? 0 : to.scale() - asDecimal(from).scale();
  }

  private static void keep(EvaluationNode node) {
    node.share(node.operand(0).vector());
  }

  @Override
  public boolean canFault(Call call) {
    Type from = call.children().getFirst().type();
    if (call.type() instanceof Type.Decimal to) {
      if (Scalars.isFloating(from)) {
        return true;
      }
      BigDecimal largest = DecimalArithmetic.largest(asDecimal(from));
      return DecimalArithmetic.exceeds(
          this == UNSCALED ? largest.movePointLeft(to.scale()) : largest, to);
    }
    if (this == UNSCALED || !(call.type() instanceof Primitive to && to.isInteger())) {
      return false;
    }
    return from instanceof Type.Decimal(int precision, int scale)
        ? precision - scale >= asDecimal(to).precision()
        : Scalars.isFloating(from) || IntegerArithmetic.width(from) > IntegerArithmetic.width(to);
  }

  @Override
  public String text(Call call, List<String> operands) {
    return ScalarFunction.super.text(
        call, List.of(operands.getFirst() + " AS " + call.type().sql()));
  }
}
