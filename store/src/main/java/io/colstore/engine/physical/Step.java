package io.colstore.engine.physical;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.WindowCode;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.store.data.predicate.FieldStatistics;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a stage does with its rows. */
public sealed interface Step extends Serializable {
  /** Keeps the rows for which a condition is true. */
  record Filter(Expression condition) implements Step {}

  /** Computes a slot of a user's code now, where any other is computed when it is asked for. */
  record Compute(int slot) implements Step {}

  /**
   * Joins the rows, as the left side, with the result of another stage.
   *
   * @param byPartition whether each morsel meets only the partition with its number
   * @param mostHeldRows if by partition: a right side of up to so many rows is better held whole
   * @param slots one for each column of that result
   * @param carried the slots of the left side that are read here or later
   * @param mark the slot that an existence join adds
   */
  record Join(
      Relation.Join.Kind kind,
      int stage,
      boolean byPartition,
      double mostHeldRows,
      List<Integer> slots,
      List<Integer> carried,
      List<Key> keys,
      @Nullable Expression residual,
      int mark)
      implements Step {
    /** The same join with its right side held whole. */
    public Join held() {
      return new Join(kind, stage, false, mostHeldRows, slots, carried, keys, residual, mark);
    }
  }

  /** Gives each row once for each list of sources, whose slots take the places of the outputs. */
  record Expand(List<List<Integer>> sources, List<Integer> outputs) implements Step {}

  /** Gives each row once for each element in a slot, with two more slots. */
  record Unnest(int items, boolean outer, int position, int element) implements Step {}

  /**
   * Adds the value of each function. Each partition lies in one morsel, and all expressions are
   * plain slots.
   *
   * @param slots those of the input that are read here or later
   * @param outputs one for each function
   */
  record Window(
      List<Integer> keys,
      List<Order> order,
      List<WindowFunction> functions,
      @Nullable WindowCode code,
      List<Integer> operands,
      List<Integer> slots,
      List<Integer> outputs)
      implements Step {
    /** One that only sorts each morsel. */
    public static Window sorting(List<Order> order, List<Integer> slots) {
      return new Window(List.of(), order, List.of(), null, List.of(), slots, List.of());
    }

    public boolean hasKernels() {
      return functions.stream().noneMatch(WindowFunction.Other.class::isInstance);
    }
  }

  /** Two slots that a join compares. */
  record Key(int left, int right, boolean nullSafe) implements Serializable {}

  /**
   * Aggregates.
   *
   * @param buffers the slots of an earlier phase that it merges, measure by measure; or none
   * @param outputs the keys' new slots, then those of the results or of the buffers
   * @param enclosed for each measure, the statistics of segments that were not read; or none
   */
  record Aggregate(
      Phase phase,
      List<Integer> keys,
      List<Measure> measures,
      List<Integer> buffers,
      List<Integer> outputs,
      List<FieldStatistics> enclosed)
      implements Step {
    /** Whether it takes buffers in place of rows. */
    public boolean merges() {
      return !buffers.isEmpty();
    }
  }

  /** What an {@link Aggregate} takes and gives. */
  enum Phase {
    /** To buffers, over all the morsels of a thread. Its stage ends with such a step. */
    PARTIAL,
    /** The same, but it keeps few groups, and stops looking for them if they have single rows. */
    ADAPTIVE_PARTIAL,
    /** From buffers to results. Each group lies in one morsel. */
    FINAL,
    /** From rows to results. Each group lies in one morsel. */
    COMPLETE;

    public boolean isPartial() {
      return this == PARTIAL || this == ADAPTIVE_PARTIAL;
    }
  }

  /** Keeps the first of a thread's rows, in order. It ends its stage. */
  record TopN(List<Order> order, long limit, List<Integer> slots) implements Step {}

  /** One key of an order. */
  record Order(int slot, boolean descending, boolean nullsFirst) implements Serializable {}
}
