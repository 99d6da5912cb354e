package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.ExternalFunction;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.convert.vector.RowCollector;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/**
 * An expression that Spark's own code computes, a row of the batch at a time.
 *
 * @param bound over a row of the operands
 */
record CatalystFunction(Expression bound, List<DataType> operands) implements ExternalFunction {
  private static final Pattern OPERAND = Pattern.compile("input\\[(\\d+), .*?, true]");

  @Override
  public Evaluator evaluator() {
    ColumnarBatches views = new ColumnarBatches(StoreTypes.carriers(operands));
    RowCollector results = new RowCollector(StoreTypes.carriers(List.of(bound.dataType())));
    AdaptiveProjection code = new AdaptiveProjection(List.of(bound));
    return rows -> {
      ColumnarBatch batch = views.view(rows);
      UnsafeProjection projection = code.next(rows.size());
      results.clear();
      for (int row = 0; row < rows.size(); row++) {
        results.add(projection.apply(batch.getRow(row)));
      }
      return results.rows().child(0);
    };
  }

  @Override
  public boolean isUserCode() {
    return RowFunctions.hasUserCode(bound);
  }

  @Override
  public String text(Call call, List<String> names) {
    String text =
        OPERAND
            .matcher(bound.toString())
            .replaceAll(
                found -> {
                  int index = Integer.parseInt(found.group(1));
                  return Matcher.quoteReplacement(
                      index < names.size() ? names.get(index) : found.group());
                });
    return "spark{" + text + "}";
  }
}
