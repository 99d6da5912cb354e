package io.colstore.engine.physical;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Relation;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    return stage < split && stages.get(stage).mostTasks() > 0;
  }

  /** The kinds of the joins that need all rows of a stage at once. */
  public List<Relation.Join.Kind> joinsHolding(int stage) {
    return stages.stream()
        .flatMap(other -> other.steps().stream())
        .flatMap(
            step ->
                step instanceof Step.Join join && join.stage() == stage && !join.byPartition()
                    ? Stream.of(join.kind())
                    : Stream.empty())
        .toList();
  }

  /**
   * The columns of an exchanged stage that are sent once more by themselves, so that a runtime
   * filter needs to fetch no other. Column c is in the c-th partition after those of the rows.
   */
  public Set<Integer> keyColumns(int stage) {
    if (!joinsHolding(stage).isEmpty()) {
      return Set.of();
    }
    List<Type> types = types(stage);
    return stages.stream()
        .flatMap(other -> other.runtimeFilters().stream())
        .filter(filter -> filter.stage() == stage)
        .map(StageInput.RuntimeFilterSpec::column)
        .filter(column -> types.get(column).layout() == Type.Layout.LONG)
        .collect(Collectors.toSet());
  }

  /** The stages that one is made from, itself too, but not from what those that {@code end} are. */
  public Set<Integer> sourcesOf(int stage, IntPredicate end) {
    Set<Integer> seen = new TreeSet<>(List.of(stage));
    for (Deque<Integer> left = new ArrayDeque<>(seen); !left.isEmpty(); ) {
      Stage next = stages.get(left.pop());
      for (List<Integer> sources : List.of(next.branches(), next.needs())) {
        sources.stream()
            .filter(source -> seen.add(source) && !end.test(source))
            .forEach(left::push);
      }
    }
    return seen;
  }

  /** This program with each stage, given by its number too, replaced. */
  public StageProgram with(BiFunction<Integer, Stage, Stage> change) {
    List<Stage> changed =
        IntStream.range(0, stages.size()).mapToObj(i -> change.apply(i, stages.get(i))).toList();
    return new StageProgram(slots, changed, split, morselRows, fixedShares, limits, inputs);
  }

  /** This program as one task sees it. */
  public StageProgram of(Task task) {
    return with(
        (i, stage) -> task.inputs().containsKey(i) ? stage.with(task.inputs().get(i)) : stage);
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
            0,
            0,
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
