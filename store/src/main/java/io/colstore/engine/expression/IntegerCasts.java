package io.colstore.engine.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.vector.BytesVector;

/** The casts to and from integers and truth values that involve no rounding. */
final class IntegerCasts {
  private IntegerCasts() {}

  static void narrow(EvaluationNode node) {
    System.arraycopy(node.operand(0).longs(), 0, node.newStrictLongs(), 0, node.rows());
    IntegerArithmetic.narrow(node);
  }

  static void fromDecimal(EvaluationNode node) {
    int scale = CastFunction.asDecimal(node.operand(0).type()).scale();
    WideDecimals words = node.operand(0).words();
    long[] out = node.newStrictLongs();
    Int128 value = new Int128();
    for (int row = 0; row < node.rows(); row++) {
      value.set(words, row);
      value.truncate(scale);
      out[row] = value.lowWord();
      if (node.mode() != Call.Mode.LEGACY && value.highWord() != out[row] >> 63) {
        node.fault(row, Kind.OVERFLOW);
      }
    }
    IntegerArithmetic.narrow(node);
  }

  static void toBoolean(EvaluationNode node) {
    long[] in = node.operand(0).longs();
    long[] out = node.newStrictLongs();
    long otherZero = Scalars.isFloating(node.operand(0).type()) ? DecodedFloats.MINUS_ZERO : 0;
    for (int row = 0; row < node.rows(); row++) {
      out[row] = (LongLoops.equal(in[row], 0) | LongLoops.equal(in[row], otherZero)) ^ 1;
    }
  }

  static void toText(EvaluationNode node) {
    long[] in = node.operand(0).longs();
    BytesVector out = node.newBytes();
    for (int row = 0; row < node.rows(); row++) {
      byte[] digits = Long.toString(in[row]).getBytes(UTF_8);
      out.append(digits, 0, digits.length);
    }
    node.inheritNulls();
  }
}
