package io.colstore.store.expression;

import io.colstore.store.vector.StructVector;
import java.util.List;

/** The field of a struct at an index. */
public record FieldAccess(int index) implements Operator {
  @Override
  public Kernel kernel(Call call) {
    return node -> node.share(((StructVector) node.operand(0).vector()).child(index));
  }

  @Override
  public String text(Call call, List<String> operands) {
    return operands.getFirst()
        + "."
        + call.children().getFirst().type().children().get(index).name();
  }
}
