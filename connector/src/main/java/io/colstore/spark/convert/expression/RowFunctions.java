package io.colstore.spark.convert.expression;

import io.colstore.spark.convert.ScalaSeqs;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.ApplyFunctionExpression;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.InterpretedUnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.types.DataType;
import scala.collection.immutable.Seq;

/** Makes Spark's code for expressions over rows. */
public final class RowFunctions {
  /** For more rows than this, compiling an expression costs less than interpreting it. */
  static final int INTERPRETED_ROWS = 2048;

  private RowFunctions() {}

  /** A projection of bound expressions for about so many rows. It reuses its result. */
  public static UnsafeProjection projection(List<Expression> bound, long rows) {
    Seq<Expression> own =
        ScalaSeqs.seq(
            bound.stream().map(Expression::freshCopyIfContainsStatefulExpression).toList());
    UnsafeProjection projection =
        rows <= INTERPRETED_ROWS
            ? InterpretedUnsafeProjection.createProjection(own)
            : UnsafeProjection.create(own);
    projection.initialize(0);
    return projection;
  }

  /** The columns of a row with these types. */
  public static List<Expression> columns(List<DataType> types) {
    return IntStream.range(0, types.size())
        .<Expression>mapToObj(i -> new BoundReference(i, types.get(i), true))
        .toList();
  }

  /** An expression over the attributes of a row as one over their places. */
  public static List<Expression> bind(Seq<?> expressions, Seq<Attribute> row) {
    var columns = org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(row);
    return ScalaSeqs.list(expressions).stream()
        .map(expression -> BindReferences.bindReference((Expression) expression, columns, false))
        .toList();
  }

  /** Whether a user wrote some function in an expression. */
  public static boolean hasUserCode(Expression expression) {
    return expression.exists(
        part -> part instanceof UserDefinedExpression || part instanceof ApplyFunctionExpression);
  }
}
