package io.colstore.store.stage;

import io.colstore.store.expression.Expression;
import io.colstore.store.type.Type;
import java.io.Serializable;
import java.util.List;

/**
 * Pipelines in an order in which each needs only earlier ones. Every column has a number of its own
 * in the program, its slot, which is what expressions and steps call it by.
 *
 * @param slots what defines each slot: a column with its own number if a stage provides it, or else
 *     an expression that is computed where it is first asked for
 * @param split the stage that is divided among the tasks; those before it are computed once in each
 *     JVM that needs them, and those after it on the driver
 * @param morselRows how many rows of a scan a thread takes at a time
 */
public record Program(List<Expression> slots, List<Stage> stages, int split, int morselRows)
    implements Serializable {
  /** The types of the rows that a stage gives. */
  public List<Type> types(int stage) {
    return stages.get(stage).outputs().stream().map(slot -> slots.get(slot).type()).toList();
  }
}
