package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;

/** Integers of every width are computed in 64 bits, and checked only if a batch's bounds say so. */
final class IntegerArithmetic {
  /** Magnitudes up to 2 to this power fit a long, with either sign. */
  static final int SAFE_BITS = 62;

  private IntegerArithmetic() {}

  static int width(Type type) {
    return switch ((Primitive) type) {
      case BOOLEAN, TINYINT -> Byte.SIZE;
      case SMALLINT -> Short.SIZE;
      case INT, DATE -> Integer.SIZE;
      default -> Long.SIZE;
    };
  }

  static void run(Arithmetic operator, EvaluationNode node) {
    EvaluationNode left = node.operand(0);
    EvaluationNode right = node.operand(1);
    long[] out = node.newStrictLongs();
    switch (operator) {
      case ADD -> LongLoops.sum(left, 1, right, 1, out);
      case SUBTRACT -> LongLoops.sum(left, 1, right, -1, out);
      case MULTIPLY -> LongLoops.multiply(left.longs(), right.longs(), out, node.rows());
      default -> {
        divide(operator == Arithmetic.REMAINDER, left.longs(), right.longs(), out, node);
        return;
      }
    }
    if (width(node.type()) < Long.SIZE) {
      narrow(node);
    } else if (node.mode() != Call.Mode.LEGACY) {
      int bits =
          operator == Arithmetic.MULTIPLY
              ? left.bits() + right.bits()
              : Math.max(left.bits(), right.bits()) + 1;
      if (bits > SAFE_BITS) {
        check(operator, left.longs(), right.longs(), out, node);
      }
    }
  }

  /** Fits a node's own longs to the width of its type, as its mode says. */
  static void narrow(EvaluationNode node) {
    int width = width(node.type());
    long[] values = node.longs();
    if (node.mode() == Call.Mode.LEGACY) {
      LongLoops.wrap(values, width, node.rows());
    } else if (node.bits() >= width) {
      for (int row = 0; row < node.rows(); row++) {
        if (values[row] >> (width - 1) != values[row] >> 63) {
          node.fault(row, Kind.OVERFLOW);
        }
      }
    }
  }

  private static void check(
      Arithmetic operator, long[] left, long[] right, long[] out, EvaluationNode node) {
    for (int row = 0; row < node.rows(); row++) {
      boolean overflowed =
          switch (operator) {
            case ADD -> ((left[row] ^ out[row]) & (right[row] ^ out[row])) < 0;
            case SUBTRACT -> ((left[row] ^ right[row]) & (left[row] ^ out[row])) < 0;
            default -> Math.multiplyHigh(left[row], right[row]) != out[row] >> 63;
          };
      if (overflowed) {
        node.fault(row, Kind.OVERFLOW);
      }
    }
  }

  private static void divide(
      boolean remainder, long[] left, long[] right, long[] out, EvaluationNode node) {
    boolean checked = !remainder && node.mode() != Call.Mode.LEGACY;
    for (int row = 0; row < node.rows(); row++) {
      if (right[row] == 0) {
        node.fault(row, Kind.DIVISION_BY_ZERO);
      } else if (checked && right[row] == -1 && left[row] == Long.MIN_VALUE) {
        node.fault(row, Kind.OVERFLOW);
      } else {
        out[row] = remainder ? left[row] % right[row] : left[row] / right[row];
      }
    }
  }
}
