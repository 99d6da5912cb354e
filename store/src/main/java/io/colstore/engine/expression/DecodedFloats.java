package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type.Primitive;

/** Room for a batch of floating-point numbers, decoded from their stored form into doubles. */
final class DecodedFloats {
  /** The stored form of -0.0, in either width. That of 0.0 is 0. */
  static final long MINUS_ZERO = -1;

  private double[] values = {};

  double[] decode(EvaluationNode node) {
    int rows = node.rows();
    if (rows > values.length) {
      values = new double[Math.max(rows, values.length * 2)];
    }
    if (node.type() == Primitive.FLOAT) {
      fromFloats(node.longs(), values, rows);
    } else {
      fromDoubles(node.longs(), values, rows);
    }
    return values;
  }

  /** Stores doubles in a node's own longs, rounded to its type. */
  static void encode(double[] values, EvaluationNode node) {
    if (node.type() == Primitive.FLOAT) {
      toFloats(values, node.longs(), node.rows());
    } else {
      toDoubles(values, node.longs(), node.rows());
    }
  }

  /** Turns each stored -0.0 into 0.0, after which the longs compare as SQL's numbers do. */
  static void normalize(long[] in, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = in[i] + LongLoops.equal(in[i], MINUS_ZERO);
    }
  }

  private static void fromFloats(long[] in, double[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = Scalars.toFloat(in[i]);
    }
  }

  private static void fromDoubles(long[] in, double[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = Scalars.toDouble(in[i]);
    }
  }

  private static void toFloats(double[] in, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = Scalars.fromFloat((float) in[i]);
    }
  }

  private static void toDoubles(double[] in, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] = Scalars.fromDouble(in[i]);
    }
  }
}
