package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;

/** A subexpression with its values for the current batch. Only kernels work with it. */
public final class EvaluationNode {
  private final Expression expression;
  private final EvaluationNode[] operands;
  private final ScalarFunction.Kernel kernel;
  private final Call.Mode mode;
  private final boolean canFail;
  private final LongVector ownLongs = new LongVector();
  private final BytesVector ownBytes = new BytesVector();
  private final WideDecimals words = new WideDecimals();
  private final BitSet overflows = new BitSet();
  private final BitSet zeroDivisors = new BitSet();
  private Vector vector = ownLongs;
  private int rows;
  private boolean hasWords;
  private boolean wordsFitLongs;

  /** How many bits the values' magnitudes take at most, or -1 if that is not yet known. */
  private int bits;

  EvaluationNode(Expression expression, EvaluationNode[] operands) {
    this.expression = expression;
    this.operands = operands;
    kernel =
        switch (expression) {
          case Call call -> call.function().kernel(call);
          case Expression.Literal literal -> new LiteralKernel(literal);
          case Expression.Column _ -> _ -> {};
        };
    mode = expression instanceof Call call ? call.mode() : Call.Mode.LEGACY;
    canFail = expression.canFail();
  }

  void run(IntFunction<Vector> columns, int count) {
    rows = count;
    bits = -1;
    hasWords = false;
    overflows.clear();
    zeroDivisors.clear();
    if (expression instanceof Expression.Column column) {
      vector = columns.apply(column.index());
    }
    kernel.run(this);
  }

  Type type() {
    return expression.type();
  }

  Call.Mode mode() {
    return mode;
  }

  int rows() {
    return rows;
  }

  int arity() {
    return operands.length;
  }

  EvaluationNode operand(int index) {
    return operands[index];
  }

  /** The index of the operand after this one, or -1. */
  int after(int index) {
    return index + 1 < operands.length ? index + 1 : -1;
  }

  /** Whether all rows hold the same value, which is not NULL, and there is at least one. */
  boolean isConstant() {
    return rows > 0 && expression instanceof Expression.Literal literal && literal.value() != null;
  }

  Vector vector() {
    return vector;
  }

  boolean isNull(int row) {
    return vector.isNull(row);
  }

  /** Whether {@link #longs} may be called: for a wide decimal, if all of this batch fit. */
  boolean isLongs() {
    if (vector instanceof BytesVector && type() instanceof Type.Decimal) {
      words();
      return wordsFitLongs;
    }
    return vector instanceof LongVector;
  }

  long[] longs() {
    return vector instanceof LongVector longs ? longs.values() : words().low();
  }

  BytesVector bytes() {
    return (BytesVector) vector;
  }

  /** The values of a decimal or an integer in 128 bits. */
  WideDecimals words() {
    if (!hasWords) {
      words.load(vector, rows);
      hasWords = true;
      wordsFitLongs = words.fitLongs();
    }
    return words;
  }

  /** A number b such that the {@link #longs} of all rows that are not NULL lie in [-2^b, 2^b]. */
  int bits() {
    if (bits < 0) {
      bits = bits(longs(), isConstant() ? 1 : rows);
    }
    return bits;
  }

  private static int bits(long[] values, int count) {
    long any = 0;
    for (int i = 0; i < count; i++) {
      any |= values[i] ^ (values[i] >> 63);
    }
    return Long.SIZE - Long.numberOfLeadingZeros(any);
  }

  /** Makes the result a vector that belongs to someone else. */
  void share(Vector result) {
    vector = result;
  }

  /** Starts a result of longs, without NULLs. The array still holds those of the last batch. */
  long[] newLongs() {
    ownLongs.clear();
    ownLongs.extend(rows);
    vector = ownLongs;
    return ownLongs.values();
  }

  /** Starts a result of bytes, without rows. */
  BytesVector newBytes() {
    ownBytes.clear();
    vector = ownBytes;
    return ownBytes;
  }

  /** As {@link #newLongs}, but NULL wherever an operand is. */
  long[] newStrictLongs() {
    long[] out = newLongs();
    inheritNulls();
    return out;
  }

  /** Makes the result NULL wherever an operand is. */
  void inheritNulls() {
    for (EvaluationNode operand : operands) {
      vector.inheritNulls(operand.vector);
    }
  }

  /** Notes that a row has no result, unless it is NULL already. It becomes NULL. */
  void fault(int row, Kind kind) {
    if (mode == Call.Mode.ANSI && !isNull(row)) {
      (kind == Kind.OVERFLOW ? overflows : zeroDivisors).set(row);
    }
    vector.setNull(row);
  }

  void addFaultsTo(BitSet faults) {
    faults.or(overflows);
    faults.or(zeroDivisors);
  }

  /** Raises the first fault that evaluating this row alone would meet, if there is one. */
  void raiseFault(int row) {
    if (canFail && expression instanceof Call call) {
      ScalarFunction function = call.function();
      for (int i = function.next(this, -1, row); i >= 0; i = function.next(this, i, row)) {
        operands[i].raiseFault(row);
      }
      if (overflows.get(row) || zeroDivisors.get(row)) {
        throw new EvaluationException(
            overflows.get(row) ? Kind.OVERFLOW : Kind.DIVISION_BY_ZERO,
            call,
            Arrays.stream(operands).map(operand -> operand.literal(row)).toList());
      }
    }
  }

  private Expression.Literal literal(int row) {
    Vector stored = new WideDecimals().stored(vector, type());
    return new Expression.Literal((Value.Scalar) stored.get(row), type());
  }
}
