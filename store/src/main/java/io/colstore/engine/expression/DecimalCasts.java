package io.colstore.engine.expression;

import io.colstore.store.data.type.Type;

/** Turns integers or decimals into decimals, whose unscaled values gain or lose some digits. */
final class DecimalCasts implements ScalarFunction.Kernel {
  private final DecimalResult result;
  private final int shift;
  private final boolean canOverflow;

  DecimalCasts(Type.Decimal type, int shift, boolean canOverflow) {
    result = new DecimalResult(type);
    this.shift = shift;
    this.canOverflow = canOverflow;
  }

  @Override
  public void run(EvaluationNode node) {
    EvaluationNode operand = node.operand(0);
    if (shift == 0 && !canOverflow) {
      node.share(operand.vector());
    } else if (Math.abs(shift) > Type.Decimal.MAX_LONG_DIGITS
        || !operand.isLongs()
        || (shift > 0 && !DecimalResult.hasRoom(operand, shift))) {
      result.map(node, value -> value.shift(shift));
    } else {
      long[] out = node.newStrictLongs();
      if (shift < 0) {
        DecimalResult.round(operand.longs(), -shift, out, node.rows());
      } else {
        LongLoops.affine(operand.longs(), Int128.power(shift), 0, out, node.rows());
      }
      if (canOverflow) {
        result.check(node);
      }
    }
  }
}
