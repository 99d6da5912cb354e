package io.colstore.spark.convert.expression;

import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.ExternalFunction;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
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
    StringShortcut shortcut = StringShortcut.of(bound);
    if (shortcut != null) {
      return by(shortcut, rowByRow());
    }
    boolean leaves =
        !operands.isEmpty() && StoreTypes.carriers(operands).stream().allMatch(Field::isLeaf);
    return leaves && !isUserCode()
        ? new MemoizedEvaluator(
            rowByRow(), StoreTypes.carriers(List.of(bound.dataType())).getFirst().type())
        : rowByRow();
  }

  private static Evaluator by(StringShortcut shortcut, Evaluator otherwise) {
    BytesVector out = new BytesVector();
    VectorBuffer hard = new VectorBuffer();
    VectorBuffer ordered = new VectorBuffer();
    return rows -> {
      BytesVector in = (BytesVector) rows.child(0);
      int[] left = hard.ints(rows.size());
      int[] places = ordered.ints(rows.size());
      int count = 0;
      out.clear();
      for (int row = 0; row < rows.size(); row++) {
        places[row] = out.size();
        if (in.isNull(row)) {
          out.appendNull();
        } else if (!shortcut.apply(in.data(), in.start(row), in.start(row) + in.length(row), out)) {
          left[count++] = row;
        }
      }
      if (count == 0) {
        return out;
      }
      for (int i = 0; i < count; i++) {
        places[left[i]] = out.size() + i;
      }
      Vector others = hard.gather(in, RowSelection.at(left, count));
      out.append(
          otherwise.apply(StructVector.over(List.of(others), count)), RowSelection.range(0, count));
      return ordered.gather(out, RowSelection.at(places, rows.size()));
    };
  }

  private Evaluator rowByRow() {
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
