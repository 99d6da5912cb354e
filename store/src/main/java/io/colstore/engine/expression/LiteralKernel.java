package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Repeats a literal for each row. A wide decimal that fits a long is repeated as one. */
final class LiteralKernel implements ScalarFunction.Kernel {
  private final Vector vector;
  private final Value.@Nullable Scalar value;

  LiteralKernel(Expression.Literal literal) {
    Value.Scalar given = literal.value();
    boolean decimal = literal.type() instanceof Type.Decimal;
    if (decimal && given != null && Scalars.toUnscaled(given).bitLength() < Long.SIZE) {
      given = new Value.OfLong(Scalars.toUnscaled(given).longValue());
    }
    value = given;
    vector = given instanceof Value.OfLong ? new LongVector() : Vector.of(literal.type());
  }

  @Override
  public void run(EvaluationNode node) {
    int rows = node.rows();
    if (vector.size() != rows) {
      vector.clear();
      switch (value) {
        case null -> {
          for (int row = 0; row < rows; row++) {
            vector.appendNull();
          }
        }
        case Value.OfLong(long number) -> {
          LongVector longs = (LongVector) vector;
          longs.extend(rows);
          Arrays.fill(longs.values(), 0, rows, number);
        }
        case Value.OfBytes(byte[] bytes) -> {
          BytesVector strings = (BytesVector) vector;
          strings.share(bytes);
          strings.extend(rows);
          Arrays.fill(strings.lengths(), 0, rows, bytes.length);
        }
      }
    }
    node.share(vector);
  }
}
