package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;

/**
 * Computes in doubles. For FLOAT that changes nothing: a double has more than twice the digits, so
 * rounding one operation's result twice gives what rounding it once does.
 */
final class FloatingArithmetic implements ScalarFunction.Kernel {
  private final Arithmetic operator;
  private final DecodedFloats lefts = new DecodedFloats();
  private final DecodedFloats rights = new DecodedFloats();

  FloatingArithmetic(Arithmetic operator) {
    this.operator = operator;
  }

  @Override
  public void run(EvaluationNode node) {
    double[] left = lefts.decode(node.operand(0));
    double[] right = rights.decode(node.operand(1));
    int rows = node.rows();
    switch (operator) {
      case ADD -> add(left, right, 1, rows);
      case SUBTRACT -> add(left, right, -1, rows);
      case MULTIPLY -> multiply(left, right, rows);
      case REMAINDER -> remainder(left, right, rows);
      default -> divide(left, right, rows);
    }
    node.newStrictLongs();
    DecodedFloats.encode(left, node);
    if (operator.divides()) {
      for (int row = 0; row < rows; row++) {
        if (right[row] == 0) {
          node.fault(row, Kind.DIVISION_BY_ZERO);
        }
      }
    }
  }

  private static void add(double[] left, double[] right, double sign, int rows) {
    for (int i = 0; i < rows; i++) {
      left[i] += sign * right[i];
    }
  }

  private static void multiply(double[] left, double[] right, int rows) {
    for (int i = 0; i < rows; i++) {
      left[i] *= right[i];
    }
  }

  private static void divide(double[] left, double[] right, int rows) {
    for (int i = 0; i < rows; i++) {
      left[i] /= right[i];
    }
  }

  private static void remainder(double[] left, double[] right, int rows) {
    for (int i = 0; i < rows; i++) {
      left[i] %= right[i];
    }
  }
}
