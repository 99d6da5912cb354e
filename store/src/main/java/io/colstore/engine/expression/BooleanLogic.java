package io.colstore.engine.expression;

import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;

/** SQL's logic of three values. AND and OR take two operands, and the others one. */
public enum BooleanLogic implements ScalarFunction {
  AND,
  OR,
  NOT,
  IS_NULL,
  IS_NOT_NULL;

  @Override
  public Kernel kernel(Call call) {
    return switch (this) {
      case AND, OR -> this::connect;
      case NOT ->
          node ->
              LongLoops.affine(node.operand(0).longs(), -1, 1, node.newStrictLongs(), node.rows());
      case IS_NULL, IS_NOT_NULL -> this::testNull;
    };
  }

  private void connect(EvaluationNode node) {
    EvaluationNode left = node.operand(0);
    EvaluationNode right = node.operand(1);
    long[] out = node.newLongs();
    connect(left.longs(), right.longs(), this == OR ? 1 : 0, out, node.rows());
    if (left.vector().hasNulls() || right.vector().hasNulls()) {
      for (int row = 0; row < node.rows(); row++) {
        if ((left.isNull(row) || right.isNull(row))
            && !decides(left, row)
            && !decides(right, row)) {
          node.vector().setNull(row);
        }
      }
    }
  }

  /** AND, or with a flip of 1 its dual. */
  private static void connect(long[] left, long[] right, long flip, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = ((left[i] ^ flip) & (right[i] ^ flip)) ^ flip;
    }
  }

  private boolean decides(EvaluationNode operand, int row) {
    return !operand.isNull(row) && operand.longs()[row] == (this == OR ? 1 : 0);
  }

  private void testNull(EvaluationNode node) {
    Vector operand = node.operand(0).vector();
    long[] out = node.newLongs();
    long ifNull = this == IS_NULL ? 1 : 0;
    Arrays.fill(out, 0, node.rows(), ifNull ^ 1);
    for (int row = 0; operand.hasNulls() && row < node.rows(); row++) {
      out[row] ^= operand.isNull(row) ? 1 : 0;
    }
  }

  @Override
  public int next(EvaluationNode node, int previous, int row) {
    int next = node.after(previous);
    return next == 1 && decides(node.operand(0), row) ? -1 : next;
  }

  @Override
  public String text(Call call, List<String> operands) {
    return switch (this) {
      case AND, OR -> ScalarFunction.infix(name(), operands);
      case NOT -> "(NOT " + operands.getFirst() + ")";
      case IS_NULL, IS_NOT_NULL -> "(" + operands.getFirst() + " " + name().replace('_', ' ') + ")";
    };
  }
}
