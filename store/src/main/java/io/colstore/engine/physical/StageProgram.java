package io.colstore.engine.physical;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Pipelines in an order in which each needs only earlier ones. Every column has a number of its own
 * in the program, its slot, which is what expressions and steps call it by.
 *
 * <p>A join of orders with customers, summed by country:
 *
 * <pre>{@code
 * stage 0   scan customers                              once in each JVM
 * stage 1   scan orders -> probe 0 -> partial groups    the split: each task takes some morsels
 * stage 2   read 1 -> final groups                      on the driver
 * }</pre>
 *
 * @param slots what defines each slot: a column with its own number if a stage provides it, or else
 *     an expression that is computed where it is first asked for
 * @param split the stage that is divided among the tasks; those before it are exchanged, or else
 *     computed once in each JVM that needs them, and those after it on the driver
 * @param morselRows how many rows of a scan a thread takes at a time
 * @param fixedShares if not 0, each stage before the split is computed in so many fixed shares,
 *     whose rows are put together in order. It then gives the same rows in the same order wherever
 *     and however often it is computed, and so do floating-point sums in it.
 * @param inputs the rows of each {@link StageInput.Given}
 */
public record StageProgram(
    List<Expression> slots,
    List<Stage> stages,
    int split,
    int morselRows,
    int fixedShares,
    MemoryLimits limits,
    List<InputRows> inputs)
    implements Serializable {
  /** Whether a stage is computed in {@link #fixedShares}. */
  public boolean hasFixedShares(int stage) {
    return fixedShares > 0 && stage < split;
  }

  /** Whether tasks of its own compute a stage, and send its pages to those that need them. */
  public boolean isExchanged(int stage) {
    return stage < split && stages.get(stage).tasks() > 0;
  }

  /** This program, with a stage that only reads the split one if that is the last. */
  public StageProgram withStageAfterSplit() {
    if (split < stages.size() - 1) {
      return this;
    }
    List<Integer> outputs = stages.getLast().outputs();
    List<Stage> more = new ArrayList<>(stages);
    more.add(
        new Stage(
            new StageInput.Materialized(split, outputs, Partitioning.NONE),
            List.of(),
            outputs,
            Partitioning.NONE,
            List.of(),
            false,
            0));
    return new StageProgram(slots, more, split, morselRows, fixedShares, limits, inputs);
  }

  /** Whether the result is a sort's ranges, or a union's branches, which people expect in order. */
  public boolean givesMorselsInOrder() {
    return switch (stages.getLast().input()) {
      case StageInput.Union _ -> true;
      case StageInput.Materialized rows ->
          stages.get(rows.stage()).partitioning() instanceof Partitioning.ByRange;
      default -> false;
    };
  }

  public StageProgram withInputs(List<InputRows> given) {
    return new StageProgram(slots, stages, split, morselRows, fixedShares, limits, given);
  }

  /** The types of the rows that a stage gives. */
  public List<Type> types(int stage) {
    return stages.get(stage).outputs().stream().map(slot -> slots.get(slot).type()).toList();
  }
}
