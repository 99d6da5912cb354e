package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** The casts to and from floating-point numbers. */
final class FloatingCasts {
  /** A double holds every integer of so many bits, so one division rounds correctly. */
  private static final int EXACT_BITS = 53;

  private FloatingCasts() {}

  /** From an integer or a decimal. */
  static void fromExact(EvaluationNode node) {
    EvaluationNode operand = node.operand(0);
    int scale = CastFunction.asDecimal(operand.type()).scale();
    boolean single = node.type() == Primitive.FLOAT;
    long[] out = node.newStrictLongs();
    int rows = node.rows();
    if (single && scale == 0 && operand.isLongs()) {
      long[] in = operand.longs();
      for (int row = 0; row < rows; row++) {
        out[row] = Scalars.fromFloat((float) in[row]);
      }
    } else if (!single
        && scale <= Type.Decimal.MAX_LONG_DIGITS
        && operand.isLongs()
        && (scale == 0 || operand.bits() <= EXACT_BITS)) {
      divide(operand.longs(), (double) Int128.power(scale), out, rows);
    } else {
      Int128 value = new Int128();
      for (int row = 0; row < rows; row++) {
        value.set(operand.words(), row);
        BigDecimal exact = value.toBigDecimal(scale);
        out[row] =
            single
                ? Scalars.fromFloat(exact.floatValue())
                : Scalars.fromDouble(exact.doubleValue());
      }
    }
  }

  private static void divide(long[] in, double divisor, long[] out, int rows) {
    for (int row = 0; row < rows; row++) {
      out[row] = Scalars.fromDouble((double) in[row] / divisor);
    }
  }

  /** To an integer, or to the other width. */
  static ScalarFunction.Kernel toPrimitive() {
    DecodedFloats floats = new DecodedFloats();
    return node -> {
      double[] in = floats.decode(node.operand(0));
      node.newStrictLongs();
      if (Scalars.isFloating(node.type())) {
        DecodedFloats.encode(in, node);
      } else {
        truncate(in, node);
      }
    };
  }

  /** As in Java, a value is first held to the range of a long or an int, and then wraps. */
  private static void truncate(double[] in, EvaluationNode node) {
    int width = IntegerArithmetic.width(node.type());
    long[] out = node.longs();
    // As a double, the greatest long is 2^63, so that value passes and becomes the greatest long.
    double greatest = (double) (Long.MAX_VALUE >> (Long.SIZE - width));
    double least = (double) (Long.MIN_VALUE >> (Long.SIZE - width));
    boolean checked = node.mode() != Call.Mode.LEGACY;
    for (int row = 0; row < node.rows(); row++) {
      out[row] = width == Long.SIZE ? (long) in[row] : (int) in[row];
      if (checked && !(Math.floor(in[row]) <= greatest && Math.ceil(in[row]) >= least)) {
        node.fault(row, Kind.OVERFLOW);
      }
    }
    LongLoops.wrap(out, width, node.rows());
  }

  /** Rounds the shortest digits that denote each double. NaN and the infinities become NULL. */
  static ScalarFunction.Kernel toDecimal(Type.Decimal type) {
    DecodedFloats floats = new DecodedFloats();
    DecimalResult result = new DecimalResult(type);
    Int128 value = new Int128();
    return node -> {
      double[] in = floats.decode(node.operand(0));
      result.start(node);
      for (int row = 0; row < node.rows(); row++) {
        if (Double.isFinite(in[row])) {
          BigDecimal digits = BigDecimal.valueOf(in[row]);
          value.set(digits.setScale(type.scale(), RoundingMode.HALF_UP).unscaledValue());
          result.set(node, row, value);
        } else {
          node.vector().setNull(row);
        }
      }
      result.finish(node);
    };
  }
}
