package io.colstore.engine.expression;

/** Loops without branches over arrays of longs, which wrap around. The JIT vectorizes them. */
final class LongLoops {
  private LongLoops() {}

  /** {@code out = left * leftFactor + right * rightFactor}. */
  static void sum(
      EvaluationNode left, long leftFactor, EvaluationNode right, long rightFactor, long[] out) {
    int rows = left.rows();
    if (left.isConstant()) {
      affine(right.longs(), rightFactor, left.longs()[0] * leftFactor, out, rows);
    } else if (right.isConstant()) {
      affine(left.longs(), leftFactor, right.longs()[0] * rightFactor, out, rows);
    } else if (leftFactor == 1 && rightFactor == 1) {
      add(left.longs(), right.longs(), out, rows);
    } else if (leftFactor == 1 && rightFactor == -1) {
      subtract(left.longs(), right.longs(), out, rows);
    } else {
      weigh(left.longs(), leftFactor, right.longs(), rightFactor, out, rows);
    }
  }

  /** {@code out = in * factor + offset}. */
  static void affine(long[] in, long factor, long offset, long[] out, int rows) {
    if (factor == 1 || factor == -1) {
      // A negation is a complement plus one, which costs less than a product of 64 bits.
      flipAndAdd(in, factor >> 63, offset + (factor >>> 63), out, rows);
    } else {
      multiplyAndAdd(in, factor, offset, out, rows);
    }
  }

  static void multiply(long[] left, long[] right, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = left[i] * right[i];
    }
  }

  /** Keeps the lowest bits of each value, as a signed number. */
  static void wrap(long[] values, int width, int rows) {
    int spare = Long.SIZE - width;
    for (int i = 0; i < rows; i++) {
      values[i] = values[i] << spare >> spare;
    }
  }

  /** 1 if two values are equal, else 0. */
  static long equal(long left, long right) {
    long difference = left ^ right;
    return ((difference - 1) & ~difference) >>> 63;
  }

  private static void flipAndAdd(long[] in, long flip, long offset, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = (in[i] ^ flip) + offset;
    }
  }

  private static void multiplyAndAdd(long[] in, long factor, long offset, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = in[i] * factor + offset;
    }
  }

  private static void add(long[] left, long[] right, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = left[i] + right[i];
    }
  }

  private static void subtract(long[] left, long[] right, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = left[i] - right[i];
    }
  }

  private static void weigh(
      long[] left, long leftFactor, long[] right, long rightFactor, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = left[i] * leftFactor + right[i] * rightFactor;
    }
  }
}
