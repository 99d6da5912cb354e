package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExternalFunction;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.QueryContext;
import org.apache.spark.sql.errors.QueryExecutionErrors;
import org.jspecify.annotations.Nullable;

/** True for a count of at most one row, and otherwise Spark's error for a scalar subquery. */
public record SingleRowCheck(@Nullable QueryContext place) implements ExternalFunction {
  public Call of(Expression count) {
    return new Call(this, List.of(count), Type.Primitive.BOOLEAN, Call.Mode.ANSI, null);
  }

  @Override
  public Evaluator evaluator() {
    return counts -> {
      LongVector truths = new LongVector();
      for (int row = 0; row < counts.size(); row++) {
        if (((LongVector) counts.child(0)).getLong(row) > 1) {
          throw ExceptionUtils.asRuntimeException(
              QueryExecutionErrors.multipleRowScalarSubqueryError(place));
        }
        truths.append(1);
      }
      return truths;
    };
  }

  @Override
  public String text(Call call, List<String> operands) {
    return "at most one row";
  }
}
