package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import java.util.List;

/**
 * Compares two values of one type. NaN equals itself and is the greatest, and the zeros are equal.
 */
public enum Comparison implements ScalarFunction {
  EQUAL("="),
  /** Never NULL: two NULLs are equal. */
  NULL_SAFE_EQUAL("<=>"),
  LESS("<"),
  LESS_OR_EQUAL("<="),
  GREATER(">"),
  GREATER_OR_EQUAL(">=");

  private final String symbol;

  Comparison(String symbol) {
    this.symbol = symbol;
  }

  @Override
  public Kernel kernel(Call call) {
    LongVector lefts = new LongVector();
    LongVector rights = new LongVector();
    return node -> run(node, lefts, rights);
  }

  /** The two vectors are room for longs that compare as the operands do. */
  private void run(EvaluationNode node, LongVector lefts, LongVector rights) {
    EvaluationNode left = node.operand(0);
    EvaluationNode right = node.operand(1);
    int rows = node.rows();
    long[] out = this == NULL_SAFE_EQUAL ? node.newLongs() : node.newStrictLongs();
    if (left.isLongs() && right.isLongs() && !Scalars.isFloating(left.type())) {
      compare(left.longs(), right.longs(), out, rows);
    } else {
      lefts.expect(rows);
      rights.expect(rows);
      if (Scalars.isFloating(left.type())) {
        DecodedFloats.normalize(left.longs(), lefts.values(), rows);
        DecodedFloats.normalize(right.longs(), rights.values(), rows);
      } else if (left.type() instanceof Type.Decimal) {
        order(left.words(), right.words(), lefts.values(), rows);
      } else {
        order(left.bytes(), right.bytes(), lefts.values(), rows);
      }
      // An order is compared with the zeros that the right vector starts with.
      compare(lefts.values(), rights.values(), out, rows);
    }
    if (this == NULL_SAFE_EQUAL && (left.vector().hasNulls() || right.vector().hasNulls())) {
      for (int row = 0; row < rows; row++) {
        if (left.isNull(row) || right.isNull(row)) {
          out[row] = left.isNull(row) == right.isNull(row) ? 1 : 0;
        }
      }
    }
  }

  private void compare(long[] left, long[] right, long[] out, int rows) {
    switch (this) {
      case EQUAL, NULL_SAFE_EQUAL -> equal(left, right, out, rows);
      case LESS -> less(left, right, 0, out, rows);
      case GREATER_OR_EQUAL -> less(left, right, 1, out, rows);
      case GREATER -> less(right, left, 0, out, rows);
      case LESS_OR_EQUAL -> less(right, left, 1, out, rows);
    }
  }

  private static void equal(long[] left, long[] right, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = LongLoops.equal(left[i], right[i]);
    }
  }

  /** The sign of the difference, corrected where that overflows, and negated if flip is 1. */
  private static void less(long[] first, long[] second, long flip, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      long difference = first[i] - second[i];
      long overflow = (first[i] ^ second[i]) & (difference ^ first[i]);
      out[i] = ((difference ^ overflow) >>> 63) ^ flip;
    }
  }

  private static void order(WideDecimals left, WideDecimals right, long[] out, int rows) {
    for (int row = 0; row < rows; row++) {
      int high = Long.compare(left.high()[row], right.high()[row]);
      out[row] = high != 0 ? high : Long.compareUnsigned(left.low()[row], right.low()[row]);
    }
  }

  private static void order(BytesVector left, BytesVector right, long[] out, int rows) {
    for (int row = 0; row < rows; row++) {
      out[row] = left.isNull(row) || right.isNull(row) ? 0 : left.compare(row, right, row);
    }
  }

  @Override
  public int next(EvaluationNode node, int previous, int row) {
    return this == NULL_SAFE_EQUAL
        ? node.after(previous)
        : ScalarFunction.super.next(node, previous, row);
  }

  @Override
  public String text(Call call, List<String> operands) {
    return ScalarFunction.infix(symbol, operands);
  }
}
