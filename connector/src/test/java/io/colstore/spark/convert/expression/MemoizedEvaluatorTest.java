package io.colstore.spark.convert.expression;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MemoizedEvaluatorTest {
  private static final int BATCH = 4096;
  private static final int ROWS = 200 * BATCH;

  private long computed;

  private final MemoizedEvaluator negation =
      new MemoizedEvaluator(
          rows -> {
            computed += rows.size();
            return new LongVector(
                Arrays.stream(values(rows.child(0))).map(value -> -value).toArray(), rows.size());
          },
          Type.Primitive.BIGINT);

  private static long[] values(Vector vector) {
    return Arrays.copyOf(((LongVector) vector).values(), vector.size());
  }

  private void check(LongUnaryOperator operand) {
    for (int from = 0; from < ROWS; from += BATCH) {
      long[] operands = LongStream.range(from, from + BATCH).map(operand).toArray();
      Vector results =
          negation.apply(StructVector.over(List.of(new LongVector(operands, BATCH)), BATCH));
      assertThat(values(results)).isEqualTo(Arrays.stream(operands).map(value -> -value).toArray());
    }
  }

  @Test
  void computesEachOperandOnceEvenIfAllDoNotFit() {
    check(row -> row / 2);
    assertThat(computed).isEqualTo(ROWS / 2);
  }

  @Test
  void stopsRememberingWhatDoesNotRepeat() {
    check(row -> row);
    check(row -> 7);
    assertThat(computed).isEqualTo(2L * ROWS);
  }
}
