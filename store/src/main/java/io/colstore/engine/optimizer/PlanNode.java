package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.WindowCode;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Field;
import io.colstore.store.read.scan.RowIds;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A relation over slots, with its joins in order. Each node knows the slots that it offers, about
 * how many rows it has, and how many it is unlikely to exceed.
 */
record PlanNode(Op op, List<PlanNode> inputs, BitSet slots, double rows, double most) {
  /** What a node does. */
  sealed interface Op {}

  /** Reads a table's fields into slots. */
  record Scan(ScanEstimator estimator, Map<Integer, Field> columns) implements Op {
    /** The field that a slot reads, unless it is computed or only says where a row lies. */
    @Nullable Field stored(int slot) {
      Field field = columns.get(slot);
      return field == null || RowIds.contains(field) ? null : field;
    }
  }

  /** Reads one of the query's inputs into slots. */
  record Given(Relation.Input input, List<Integer> slots) implements Op {}

  /** For each input, the slots that take the places of the outputs. */
  record Union(List<List<Integer>> sources, List<Integer> outputs) implements Op {}

  record Unnest(Step.Unnest step) implements Op {}

  /** The functions are over plain slots, and each has an output. */
  record Window(
      List<Integer> keys,
      List<Step.Order> order,
      List<WindowFunction> functions,
      @Nullable WindowCode code,
      List<Integer> operands,
      List<Integer> outputs)
      implements Op {}

  record Filter(Expression condition) implements Op {}

  /** Adds a slot that is computed from the input's. */
  record Project(int slot) implements Op {}

  /** Repeats each row with other columns. */
  record Expand(Step.Expand step) implements Op {}

  /** Probes the second input with the first. */
  record Join(Relation.Join.Kind kind, List<Step.Key> keys, @Nullable Expression residual, int mark)
      implements Op {
    /** The slots of both sides that it reads. */
    BitSet reads() {
      BitSet read = residual == null ? new BitSet() : residual.columns();
      keys.forEach(key -> read.or(Slots.of(List.of(key.left(), key.right()))));
      return read;
    }
  }

  /**
   * The outputs are the keys' new slots and then the results, or if partial, the buffers.
   *
   * @param merged the buffers of an {@link EarlyAggregate} below it, or none
   */
  record Aggregate(
      List<Integer> keys,
      List<Measure> measures,
      List<Integer> merged,
      List<Integer> outputs,
      boolean partial)
      implements Op {}

  /** Groups by whatever else is read above it, and adds the buffers of some measures. */
  record EarlyAggregate(List<Measure> measures, List<Integer> buffers) implements Op {}

  /** If {@code repeatable}, every JVM must keep the same rows. */
  record Sort(List<Step.Order> order, long limit, boolean repeatable) implements Op {}

  /** One use of an input that is computed once for several, under slots of its own. */
  record Reuse(List<Integer> original, List<Integer> slots) implements Op {}

  /** An anti join is taken to keep at least this share of its rows. */
  private static final double UNMATCHED_SHARE = 0.3;

  /** An estimate below one row would make every later join look free. */
  PlanNode {
    rows = Math.max(rows, Math.min(1, most));
  }

  PlanNode input() {
    return inputs.getFirst();
  }

  /** The same node over other inputs, with more slots. */
  PlanNode over(List<PlanNode> others, List<Integer> more) {
    return new PlanNode(op, others, Slots.union(slots, Slots.of(more)), rows, most);
  }

  PlanNode select(Expression condition, double share) {
    return new PlanNode(new Filter(condition), List.of(this), slots, rows * share, most);
  }

  private PlanNode unfiltered() {
    return new PlanNode(op, inputs, slots, most, most);
  }

  PlanNode compute(int slot) {
    return adding(new Project(slot), List.of(slot), 1);
  }

  /** A node above this one, with more slots and about so many rows for each of this one's. */
  PlanNode adding(Op above, List<Integer> more, double factor) {
    return new PlanNode(
        above,
        List.of(this),
        Slots.union(slots, Slots.of(more)),
        rows * factor,
        most * factor * factor);
  }

  /** This node joined, as the left side, with another. */
  PlanNode join(PlanNode right, Join join, Slots all) {
    double domain = all.joinDomain(join.keys, this, right);
    double pairs = rows * right.rows / domain;
    double mostPairs =
        Math.max(
            Math.max(most, right.most),
            most * right.most / all.joinDomain(join.keys, unfiltered(), right.unfiltered()));
    double found = Math.min(1, right.rows / domain);
    List<PlanNode> sides = List.of(this, right);
    return switch (join.kind) {
      case INNER -> new PlanNode(join, sides, Slots.union(slots, right.slots), pairs, mostPairs);
      case LEFT_OUTER ->
          new PlanNode(
              join, sides, Slots.union(slots, right.slots), Math.max(rows, pairs), mostPairs);
      case FULL_OUTER -> throw new IllegalArgumentException("It is bound as two joins.");
      case SEMI -> new PlanNode(join, sides, slots, rows * found, most);
      case ANTI, NULL_AWARE_ANTI ->
          new PlanNode(join, sides, slots, rows * Math.max(UNMATCHED_SHARE, 1 - found), most);
      case EXISTENCE ->
          new PlanNode(join, sides, Slots.union(slots, Slots.of(List.of(join.mark))), rows, most);
    };
  }
}
