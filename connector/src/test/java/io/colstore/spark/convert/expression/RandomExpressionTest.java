package io.colstore.spark.convert.expression;

import static io.colstore.spark.convert.expression.RandomExpressions.seq;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.colstore.engine.expression.EvaluationException;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.MutableProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.codegen.GenerateMutableProjection;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/**
 * Compares random expressions over random rows with Catalyst: all with its interpreter, and some
 * with its generated code, which is slow to compile. {@code -Dcolstore.expressions=N} tries N
 * seeds, from {@code -Dcolstore.seed}.
 */
class RandomExpressionTest {
  private static final int CASES = Integer.getInteger("colstore.expressions", 3000);
  private static final int FIRST_SEED = Integer.getInteger("colstore.seed", 0);
  private static final int COMPILED_EVERY = 40;

  /** What Spark makes of one row. */
  private record Outcome(@Nullable Value value, @Nullable Exception error) {}

  @Test
  void agreesWithCatalyst() {
    int translated = 0;
    List<String> failures = new ArrayList<>();
    for (int seed = FIRST_SEED; seed < FIRST_SEED + CASES && failures.size() < 20; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      RandomExpressions generator = new RandomExpressions(random, seed % 2 == 0);
      var catalyst = generator.root();
      List<DataType> columns = generator.columns();
      Expression expression =
          ExpressionTranslator.translate(
              catalyst,
              node ->
                  node instanceof BoundReference column
                      ? new Expression.Column(column.ordinal(), type(column.dataType()))
                      : null);
      if (expression != null) {
        translated++;
        try {
          boolean hasKernels = !expression.toString().contains("spark{");
          check(
              expression, catalyst, columns, random, hasKernels && seed / 2 % COMPILED_EVERY == 0);
        } catch (AssertionError | RuntimeException e) {
          failures.add("Seed " + seed + ", " + expression + ": " + e + "\n");
        }
      }
    }
    assertThat(failures).isEmpty();
    assertThat(translated).isGreaterThanOrEqualTo(CASES * 2 / 3);
  }

  private static void check(
      Expression expression,
      org.apache.spark.sql.catalyst.expressions.Expression bound,
      List<DataType> columns,
      Random random,
      boolean compiled) {
    MutableProjection code =
        compiled ? GenerateMutableProjection.generate(seq(List.of(bound)), false) : null;
    // Spark casts some decimals differently by how they are held, so they are held as if read.
    UnsafeProjection stored = RowFunctions.projection(RowFunctions.columns(columns), 0);
    Function<InternalRow, @Nullable Object> spark =
        row ->
            code == null ? bound.eval(stored.apply(row)) : code.apply(row).get(0, bound.dataType());
    ExpressionEvaluator evaluator = ExpressionEvaluator.of(expression);
    boolean reworded = false;
    for (int batch = 0; batch < 4; batch++) {
      List<InternalRow> rows = rows(columns, random, batch);
      List<Outcome> outcomes =
          rows.stream().map(row -> outcome(spark, row, expression.type())).toList();
      List<InternalRow> good = new ArrayList<>();
      List<@Nullable Value> expected = new ArrayList<>();
      for (int i = 0; i < rows.size(); i++) {
        Exception error = outcomes.get(i).error();
        if (error == null) {
          good.add(rows.get(i));
          expected.add(outcomes.get(i).value());
          continue;
        }
        // Behind the good rows so far, this row's error is the first.
        List<InternalRow> failing = new ArrayList<>(good);
        failing.addAll(rows.subList(i, rows.size()));
        Throwable failure = catchThrowable(() -> evaluate(evaluator, columns, failing, random));
        assertThat(failure).as("%s gives %s", rows.get(i), error).isNotNull();
        assertThat(expression.canFail()).isTrue();
        if (!(failure instanceof EvaluationException ofKernel)) {
          assertThat(expression.toString()).contains("spark{");
          assertThat(failure).hasSameClassAs(error);
        } else if (compiled && (!reworded || random.nextInt(8) == 0)) {
          assertThat(EvaluationErrors.toSpark(ofKernel))
              .hasSameClassAs(error)
              .hasMessage(error.getMessage());
          reworded = true;
        }
      }
      Vector actual =
          new WideDecimals().stored(evaluate(evaluator, columns, good, random), expression.type());
      assertThat(actual.size()).isEqualTo(good.size());
      for (int i = 0; i < good.size(); i++) {
        assertThat(actual.get(i)).as("%s", good.get(i)).isEqualTo(expected.get(i));
      }
    }
  }

  private static Outcome outcome(
      Function<InternalRow, @Nullable Object> spark, InternalRow row, Type type) {
    try {
      return new Outcome(LiteralConverter.toStore(type, spark.apply(row)), null);
    } catch (Exception error) {
      return new Outcome(null, error);
    }
  }

  private static Type type(DataType type) {
    return requireNonNull(ExpressionTranslator.type(type));
  }

  /** The first batch is tame, and the last is one row, which has the tightest bounds. */
  private static List<InternalRow> rows(List<DataType> columns, Random random, int batch) {
    RandomValues values = new RandomValues(random);
    List<InternalRow> rows = new ArrayList<>();
    for (int left = batch == 3 ? 1 : random.nextInt(24); left > 0; left--) {
      rows.add(new GenericInternalRow(columns.size()));
    }
    for (int i = 0; i < columns.size(); i++) {
      boolean nulls = random.nextBoolean();
      boolean tame = batch == 0 || random.nextInt(4) == 0;
      for (InternalRow row : rows) {
        if (!nulls || random.nextInt(5) > 0) {
          row.update(i, values.value(columns.get(i), tame || random.nextInt(3) == 0));
        }
      }
    }
    return rows;
  }

  private static Vector evaluate(
      ExpressionEvaluator evaluator,
      List<DataType> columns,
      List<InternalRow> rows,
      Random random) {
    return evaluator.evaluate(
        index -> column(index, columns.get(index), rows, random), rows.size());
  }

  /** A wide decimal takes either form, and NULL rows of longs hold rubbish. */
  private static Vector column(
      int index, DataType dataType, List<InternalRow> rows, Random random) {
    Type type = type(dataType);
    Vector vector = Vector.of(type);
    rows.forEach(row -> vector.append(LiteralConverter.toStore(type, row.get(index, dataType))));
    long[] longs = vector instanceof LongVector own ? own.values() : null;
    if (longs == null && type instanceof Type.Decimal && random.nextBoolean()) {
      WideDecimals words = new WideDecimals();
      words.load(vector, rows.size());
      longs = words.fitLongs() ? words.low() : null;
    }
    if (longs == null) {
      return vector;
    }
    LongVector result = new LongVector(longs, rows.size());
    for (int row = 0; row < rows.size(); row++) {
      if (vector.isNull(row)) {
        result.setNull(row);
        longs[row] = random.nextLong() >> random.nextInt(64);
      }
    }
    return result;
  }
}
