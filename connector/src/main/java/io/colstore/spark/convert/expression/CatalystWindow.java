package io.colstore.spark.convert.expression;

import io.colstore.engine.logical.WindowCode;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.spark.shim.WindowEvaluators;
import io.colstore.store.data.vector.StructVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.WindowExpression;
import org.apache.spark.sql.catalyst.expressions.WindowSpecDefinition;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** The functions of one window, as Spark's own code computes them. */
public final class CatalystWindow implements WindowCode {
  private static final long serialVersionUID = 1;

  private final Attribute[] columns;

  /** The partitions and their order. */
  private final Expression specification;

  private final Expression[] calls;

  /**
   * Calls over a row of some attributes. Those get ids by their places, so that equal windows are
   * equal.
   */
  public CatalystWindow(
      List<Attribute> operands, WindowSpecDefinition specification, List<WindowExpression> calls) {
    columns = new Attribute[operands.size()];
    Arrays.setAll(
        columns,
        i ->
            new AttributeReference(
                "",
                operands.get(i).dataType(),
                true,
                Metadata.empty(),
                ExprId.apply(i),
                ScalaSeqs.seq(List.of())));
    List<ExprId> ids = operands.stream().map(Attribute::exprId).toList();
    this.specification = renamed(specification, ids);
    this.calls = calls.stream().map(call -> renamed(call, ids)).toArray(Expression[]::new);
  }

  private Expression renamed(Expression part, List<ExprId> ids) {
    return part instanceof Attribute column
        ? columns[ids.indexOf(column.exprId())]
        : part.mapChildren(child -> renamed(child, ids));
  }

  @Override
  public boolean canRun() {
    return TaskContext.get() != null;
  }

  @Override
  public IntFunction<StructVector> over(Iterator<StructVector> operands) {
    List<DataType> types =
        Stream.concat(Stream.of(columns), Stream.of(calls)).map(Expression::dataType).toList();
    Seq<String> none = ScalaSeqs.seq(List.of());
    List<NamedExpression> named = new ArrayList<>();
    for (Expression call : calls) {
      named.add(new Alias(call, "", NamedExpression.newExprId(), none, Option.empty(), none));
    }
    WindowSpecDefinition window = (WindowSpecDefinition) specification;
    var results =
        WindowEvaluators.over(
            rows(operands, types.subList(0, columns.length)),
            ScalaSeqs.seq(List.of(columns)),
            window.partitionSpec(),
            window.orderSpec(),
            ScalaSeqs.seq(named));
    RowCollector collector = new RowCollector(StoreTypes.carriers(types));
    return count -> {
      collector.clear();
      for (int row = 0; row < count; row++) {
        collector.add(results.next());
      }
      // Once it finds no more rows, it frees its buffer.
      var _ = results.hasNext();
      return StructVector.over(
          collector.rows().children().subList(columns.length, types.size()), count);
    };
  }

  private static scala.collection.Iterator<InternalRow> rows(
      Iterator<StructVector> portions, List<DataType> types) {
    ColumnarBatches views = new ColumnarBatches(StoreTypes.carriers(types));
    AdaptiveProjection copy = new AdaptiveProjection(RowFunctions.columns(types));
    return CollectionConverters.asScala(portions)
        .flatMap(
            portion -> {
              UnsafeProjection projection = copy.next(portion.size());
              return CollectionConverters.asScala(views.view(portion).rowIterator())
                  .<InternalRow>map(row -> projection.apply(row).copy());
            });
  }

  private List<Expression> identity() {
    return Stream.of(calls).map(Expression::canonicalized).toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CatalystWindow that && identity().equals(that.identity());
  }

  @Override
  public int hashCode() {
    return calls.length;
  }
}
