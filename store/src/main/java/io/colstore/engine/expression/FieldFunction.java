package io.colstore.engine.expression;

import io.colstore.store.data.vector.StructVector;
import java.util.List;

/** One field of a struct. */
public record FieldFunction(int ordinal) implements ScalarFunction {
  public static Call of(Expression struct, int ordinal) {
    return Call.of(
        new FieldFunction(ordinal), struct.type().children().get(ordinal).type(), struct);
  }

  @Override
  public Kernel kernel(Call call) {
    return node -> node.share(((StructVector) node.operand(0).vector()).child(ordinal));
  }

  @Override
  public String text(Call call, List<String> operands) {
    return operands.getFirst()
        + "."
        + call.children().getFirst().type().children().get(ordinal).name();
  }
}
