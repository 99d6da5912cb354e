package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Type;
import java.util.Arrays;
import java.util.function.Consumer;

/** Rounds a node's decimals to its type, checks their precision, and picks their form. */
final class DecimalResult {
  private final WideDecimals words = new WideDecimals();
  private final int precision;

  DecimalResult(Type.Decimal type) {
    precision = type.precision();
  }

  /** The bits of a power of ten, rounded up. */
  static int bits(int digits) {
    return (digits * 3322 + 999) / 1000;
  }

  /** The digits of a power of two below 2^64. */
  static int digits(int bits) {
    return bits * 301 / 1000 + 1;
  }

  /** Whether a node's longs stay safe with so many more digits. Its type may spare a look. */
  static boolean hasRoom(EvaluationNode node, int digits) {
    int room = IntegerArithmetic.SAFE_BITS - 1 - bits(digits);
    return (node.type() instanceof Type.Decimal type && bits(type.precision()) <= room)
        || node.bits() <= room;
  }

  /** Drops at most 18 digits from each value, rounding half up. */
  static void round(long[] in, int digits, long[] out, int rows) {
    long divisor = Int128.power(digits);
    for (int i = 0; i < rows; i++) {
      long quotient = in[i] / divisor;
      long rest = in[i] - quotient * divisor;
      out[i] = quotient + (Math.abs(rest) * 2 >= divisor ? Long.signum(rest) : 0);
    }
  }

  /** Faults the rows of a node's own longs that have too many digits. */
  void check(EvaluationNode node) {
    if (precision <= Type.Decimal.MAX_LONG_DIGITS && node.bits() >= bits(precision)) {
      long limit = Int128.power(precision);
      long[] values = node.longs();
      for (int row = 0; row < node.rows(); row++) {
        if (values[row] >= limit || values[row] <= -limit) {
          node.fault(row, Kind.OVERFLOW);
        }
      }
    }
  }

  /** Computes a node by changing each value of its one operand. */
  void map(EvaluationNode node, Consumer<Int128> change) {
    WideDecimals in = node.operand(0).words();
    Int128 value = new Int128();
    start(node);
    for (int row = 0; row < node.rows(); row++) {
      value.set(in, row);
      change.accept(value);
      set(node, row, value);
    }
    finish(node);
  }

  /** Starts a batch that is computed row by row. It is NULL wherever an operand is. */
  void start(EvaluationNode node) {
    node.newStrictLongs();
    words.resize(node.rows());
    Arrays.fill(words.high(), 0, node.rows(), 0);
    Arrays.fill(words.low(), 0, node.rows(), 0);
  }

  void set(EvaluationNode node, int row, Int128 value) {
    if (value.fits(precision)) {
      words.high()[row] = value.highWord();
      words.low()[row] = value.lowWord();
    } else {
      node.fault(row, Kind.OVERFLOW);
    }
  }

  void finish(EvaluationNode node) {
    if (words.fitLongs()) {
      System.arraycopy(words.low(), 0, node.longs(), 0, node.rows());
    } else {
      node.share(words.toBytes(node.vector()));
    }
  }
}
