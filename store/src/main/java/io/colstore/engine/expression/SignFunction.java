package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;

/** Changes the sign of a number. */
public enum SignFunction implements ScalarFunction {
  NEGATE,
  ABS,
  /** Turns a floating-point -0.0 into 0.0. NaN has one stored form anyway. */
  NORMALIZE;

  @Override
  public Kernel kernel(Call call) {
    if (this == NORMALIZE) {
      return node ->
          DecodedFloats.normalize(node.operand(0).longs(), node.newStrictLongs(), node.rows());
    }
    if (call.type() instanceof Type.Decimal type) {
      DecimalResult result = new DecimalResult(type);
      return node -> decimals(node, result);
    }
    DecodedFloats floats = new DecodedFloats();
    return Scalars.isFloating(call.type()) ? node -> floats(node, floats) : this::integers;
  }

  @Override
  public boolean canFault(Call call) {
    return call.type() instanceof Primitive type && type.isInteger();
  }

  private void longs(EvaluationNode node) {
    long[] in = node.operand(0).longs();
    long[] out = node.newStrictLongs();
    int rows = node.rows();
    if (this == NEGATE) {
      LongLoops.affine(in, -1, 0, out, rows);
    } else {
      for (int row = 0; row < rows; row++) {
        out[row] = Math.abs(in[row]);
      }
    }
  }

  private void integers(EvaluationNode node) {
    longs(node);
    if (node.type() != Primitive.BIGINT) {
      IntegerArithmetic.narrow(node);
    } else if (node.mode() != Call.Mode.LEGACY) {
      long[] out = node.longs();
      for (int row = 0; row < node.rows(); row++) {
        if (out[row] == Long.MIN_VALUE) {
          node.fault(row, Kind.OVERFLOW);
        }
      }
    }
  }

  private void floats(EvaluationNode node, DecodedFloats floats) {
    double[] values = floats.decode(node.operand(0));
    for (int row = 0; row < node.rows(); row++) {
      values[row] = this == NEGATE ? -values[row] : Math.abs(values[row]);
    }
    node.newStrictLongs();
    DecodedFloats.encode(values, node);
  }

  private void decimals(EvaluationNode node, DecimalResult result) {
    EvaluationNode operand = node.operand(0);
    if (operand.isLongs() && DecimalResult.hasRoom(operand, 0)) {
      longs(node);
    } else {
      result.map(node, this == NEGATE ? Int128::negate : Int128::abs);
    }
  }
}
