package io.colstore.spark.convert.expression;

import io.colstore.engine.logical.AggregateFunction;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.aggregate.TypedImperativeAggregate;
import org.apache.spark.sql.types.DataType;

/**
 * An aggregate function that Spark's own code computes, in a row of buffers for each group.
 *
 * @param bound a declarative or an imperative function, over a row of the arguments
 */
record CatalystAggregate(
    org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction bound,
    List<DataType> arguments)
    implements AggregateFunction {
  @Override
  public String name() {
    return bound.prettyName();
  }

  @Override
  public Type type() {
    return StoreTypes.carriers(List.of(bound.dataType())).getFirst().type();
  }

  List<DataType> bufferTypes() {
    return ScalaSeqs.list(bound.aggBufferAttributes()).stream().map(Attribute::dataType).toList();
  }

  @Override
  public List<Type> buffers() {
    return StoreTypes.carriers(bufferTypes()).stream().map(Field::type).toList();
  }

  @Override
  public States states() {
    return new CatalystStates(this);
  }

  @Override
  public boolean growsWithRows() {
    return bound instanceof TypedImperativeAggregate<?>
        || buffers().stream().anyMatch(type -> type.layout() == Type.Layout.NESTED);
  }

  @Override
  public boolean isUserCode() {
    return RowFunctions.hasUserCode(bound);
  }
}
