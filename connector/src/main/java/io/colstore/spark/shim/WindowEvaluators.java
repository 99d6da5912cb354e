package io.colstore.spark.shim;

import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.PartitionEvaluatorFactory;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.window.WindowEvaluatorFactory;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** The code of Spark's window operator. How many metrics it takes differs between versions. */
public final class WindowEvaluators {
  private WindowEvaluators() {}

  /** Each of some sorted rows, followed by the value of each function. Only a task may call it. */
  @SuppressWarnings("unchecked") // The factory's types are erased.
  public static Iterator<InternalRow> over(
      Iterator<InternalRow> rows,
      Seq<Attribute> columns,
      Seq<Expression> keys,
      Seq<SortOrder> order,
      Seq<NamedExpression> functions) {
    Constructor<?> constructor = WindowEvaluatorFactory.class.getConstructors()[0];
    List<Object> arguments = new ArrayList<>(List.of(functions, keys, order, columns));
    while (arguments.size() < constructor.getParameterCount()) {
      arguments.add(new SQLMetric("sum", 0));
    }
    try {
      var factory =
          (PartitionEvaluatorFactory<InternalRow, InternalRow>)
              constructor.newInstance(arguments.toArray());
      return factory.createEvaluator().eval(0, CollectionConverters.asScala(List.of(rows)).toSeq());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("colstore cannot run this Spark's window functions.", e);
    }
  }
}
