package io.colstore.engine.operator.aggregate;

import io.colstore.engine.logical.AggregateFunction;
import io.colstore.store.data.type.Type;
import java.util.List;

/** COLLECT_LIST: the values that are not NULL, as an array of this type. */
public record ListAggregate(Type type) implements AggregateFunction {
  @Override
  public String name() {
    return "collect_list";
  }

  @Override
  public List<Type> buffers() {
    return List.of();
  }

  @Override
  public States states() {
    return new CollectedValues(type.children().getFirst().type(), arrays -> arrays);
  }
}
