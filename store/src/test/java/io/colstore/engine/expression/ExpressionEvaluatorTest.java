package io.colstore.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExpressionEvaluatorTest {
  private static final Type MONEY = new Type.Decimal(15, 2);
  private static final Type PRODUCT = new Type.Decimal(31, 4);
  private static final Expression A = new Expression.Column(0, Primitive.BIGINT);
  private static final Expression B = new Expression.Column(1, Primitive.BIGINT);

  private static Call ansi(ScalarFunction operator, Type type, Expression... operands) {
    return new Call(operator, List.of(operands), type, Call.Mode.ANSI, null);
  }

  private static Expression number(long value) {
    return new Expression.Literal(new Value.OfLong(value), Primitive.BIGINT);
  }

  private static LongVector longs(long... values) {
    return new LongVector(values, values.length);
  }

  @Test
  void keepsWideDecimalsAsLongsWhileTheyFit() {
    Expression price = new Expression.Column(0, MONEY);
    Call square = ansi(Arithmetic.MULTIPLY, PRODUCT, price, price);
    ExpressionEvaluator evaluator = ExpressionEvaluator.of(square);

    assertThat(square.canFail()).isFalse();
    assertThat(evaluator.evaluate(_ -> longs(-150), 1).get(0)).isEqualTo(new Value.OfLong(22_500));
    assertThat(evaluator.evaluate(_ -> longs(100_000_000_000_000L), 1).get(0))
        .isEqualTo(new Value.OfBytes(Scalars.fromWideDecimal(BigInteger.TEN.pow(28))));
  }

  @Test
  void raisesOnlyForRowsThatReachTheFault() {
    Call quotient = ansi(Arithmetic.INTEGRAL_DIVIDE, Primitive.BIGINT, A, B);
    Call guarded =
        Call.of(
            BooleanLogic.AND,
            Primitive.BOOLEAN,
            Call.of(Comparison.GREATER, Primitive.BOOLEAN, B, number(0)),
            Call.of(Comparison.EQUAL, Primitive.BOOLEAN, quotient, number(2)));
    List<Vector> columns = List.of(longs(4, 7, 6, 9), longs(2, 0, 3, 1));
    int[] rows = new int[4];

    assertThat(ExpressionEvaluator.of(guarded).select(columns::get, 4, rows)).isEqualTo(2);
    assertThat(rows).startsWith(0, 2);
    assertThatThrownBy(
            () -> ExpressionEvaluator.of(List.of(guarded, quotient)).evaluateAll(columns::get, 4))
        .isInstanceOf(EvaluationException.class)
        .hasMessage("Division by zero in (7 DIV 0).");
  }

  @Test
  void computesEqualSubexpressionsOnce() {
    Call sum = ansi(Arithmetic.ADD, Primitive.BIGINT, A, B);
    Vector[] results =
        ExpressionEvaluator.of(List.of(sum, sum.remap(index -> index)))
            .evaluateAll(_ -> longs(1), 1);

    assertThat(results[0]).isSameAs(results[1]);
  }

  @Test
  void rewritesColumns() {
    Call sum = ansi(Arithmetic.ADD, Primitive.BIGINT, A, B);

    assertThat(sum.remap(index -> index + 3).columns().stream()).containsExactly(3, 4);
    assertThat(sum.remap(index -> 1 - index)).hasToString("(#1 + #0)");
  }

  @Test
  void staysWithinAStringWhoseLastCharacterIsCutShort() {
    BytesVector text = new BytesVector();
    text.append(new byte[] {'a', (byte) 0xE3}, 0, 2);
    text.append(new byte[] {'x', 'y'}, 0, 2);
    Expression column = new Expression.Column(0, Primitive.STRING);
    Call last = Call.of(StringFunction.SUBSTRING, Primitive.STRING, column, number(-1), number(9));

    assertThat(ExpressionEvaluator.of(last).evaluate(_ -> text, 2).get(0))
        .isEqualTo(new Value.OfBytes(new byte[] {(byte) 0xE3}));
  }
}
