package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Computes an aggregate's buffers below the join or the grouping sets that it reads, where that
 * leaves far fewer rows. The aggregate then merges those.
 *
 * <pre>{@code
 * sales -> join stores -> group by city: sum(price)
 *
 * sales -> group by store_id: sum(price) -> join stores -> group by city: merge the sums
 * }</pre>
 */
final class EarlyAggregation {
  /** An aggregate's input, and its slots that hold buffers: none, if it is unchanged. */
  record Result(PlanNode node, List<Integer> buffers) {}

  /** Below a join, a group must be expected to have so many rows. */
  private static final double ROWS_PER_GROUP = 8;

  /** On the probe side, a table of more groups takes longer than the probes that it saves. */
  private static final double MAX_PROBE_GROUPS = 50_000;

  private final Slots slots;
  private final List<Measure> measures;
  private final BitSet arguments;

  EarlyAggregation(Slots slots, List<Measure> measures) {
    this.slots = slots;
    this.measures = measures;
    arguments = Measure.columns(measures);
  }

  Result below(PlanNode input, List<Integer> keys) {
    boolean movable =
        !measures.isEmpty()
            && measures.stream().allMatch(each -> each.kind() != Measure.Kind.OTHER);
    Result moved = movable ? move(input, Slots.of(keys), !keys.isEmpty()) : null;
    return moved != null ? moved : new Result(input, List.of());
  }

  /** {@code read} is what the nodes above read, apart from the measures' arguments. */
  private @Nullable Result move(PlanNode node, BitSet read, boolean grouped) {
    return switch (node.op()) {
      case PlanNode.Filter(Expression condition) when !condition.hasUserCode() ->
          through(node, Slots.union(read, condition.columns()), grouped);
      case PlanNode.Project(int slot) when !slots.definitions().get(slot).hasUserCode() ->
          through(
              node,
              read.get(slot) ? Slots.union(read, slots.definitions().get(slot).columns()) : read,
              grouped);
      case PlanNode.Expand(Step.Expand step) -> belowExpand(node, step, read);
      case PlanNode.Join join when measures.stream().noneMatch(EarlyAggregation::canFail) -> {
        Result built = belowJoin(node, join, 1, read);
        yield built != null || !grouped ? built : belowJoin(node, join, 0, read);
      }
      default -> null;
    };
  }

  private @Nullable Result through(PlanNode node, BitSet read, boolean grouped) {
    Result below = move(node.input(), read, grouped);
    return below == null
        ? null
        : new Result(node.over(List.of(below.node), below.buffers), below.buffers);
  }

  /** Below a join, a measure also sees the rows that the join drops. */
  private static boolean canFail(Measure measure) {
    return measure.expressions().anyMatch(each -> each.canFail() || each.hasUserCode())
        || (measure.ansi()
            && measure.kind() == Measure.Kind.SUM
            && measure.arguments().getFirst().type() == Type.Primitive.BIGINT);
  }

  private @Nullable Result belowJoin(PlanNode node, PlanNode.Join join, int index, BitSet read) {
    PlanNode side = node.inputs().get(index);
    BitSet keys = slots.within(Slots.union(read, join.reads()), side.slots());
    boolean allowed =
        index == 0
            || join.kind() == Relation.Join.Kind.INNER
            || (join.kind() == Relation.Join.Kind.LEFT_OUTER
                && measures.stream().allMatch(this::skipsPadding));
    if (!allowed || !slots.covers(side.slots(), arguments) || !areKeys(keys)) {
      return null;
    }
    double groups = slots.distinct(Slots.list(slots.bases(keys)));
    if (groups * ROWS_PER_GROUP > side.rows() || (index == 0 && groups > MAX_PROBE_GROUPS)) {
      return null;
    }
    Result early = aggregate(side, measures, groups);
    List<PlanNode> sides = new ArrayList<>(node.inputs());
    sides.set(index, early.node);
    return new Result(node.over(sides, early.buffers), early.buffers);
  }

  private boolean skipsPadding(Measure measure) {
    return measure.filter() == null
        && measure.argument() instanceof Expression.Column column
        && slots.base(column.index()) == column.index();
  }

  /** Grouping would turn -0.0 into 0.0, which what lies above may tell apart. */
  private boolean areKeys(BitSet keys) {
    return !keys.stream().allMatch(slots::isConstant)
        && keys.stream()
            .mapToObj(slots::type)
            .noneMatch(type -> type.layout() == Type.Layout.NESTED || Scalars.isFloating(type));
  }

  private @Nullable Result belowExpand(PlanNode node, Step.Expand step, BitSet read) {
    IntFunction<List<Integer>> sources =
        slot ->
            step.sources().stream()
                .map(each -> each.get(step.outputs().indexOf(slot)))
                .distinct()
                .toList();
    if (!arguments.stream()
        .allMatch(slot -> step.outputs().contains(slot) && sources.apply(slot).size() == 1)) {
      return null;
    }
    BitSet keys = new BitSet();
    read.stream()
        .filter(step.outputs()::contains)
        .forEach(
            slot ->
                sources.apply(slot).stream()
                    .filter(source -> !slots.isConstant(source))
                    .forEach(keys::set));
    if (!areKeys(keys)) {
      return null;
    }
    IntUnaryOperator source = slot -> sources.apply(slot).getFirst();
    List<Measure> moved =
        measures.stream().map(each -> each.map(part -> part.remap(source))).toList();
    Result early = aggregate(node.input(), moved, slots.distinct(Slots.list(keys)));
    List<Integer> buffers = slots.buffers(measures);
    Step.Expand wider =
        new Step.Expand(
            step.sources().stream().map(each -> both(each, early.buffers)).toList(),
            both(step.outputs(), buffers));
    return new Result(
        new PlanNode(
            new PlanNode.Expand(wider),
            List.of(early.node),
            Slots.of(wider.outputs()),
            node.rows(),
            node.most()),
        buffers);
  }

  private Result aggregate(PlanNode input, List<Measure> bound, double groups) {
    List<Integer> buffers = slots.buffers(measures);
    return new Result(
        new PlanNode(
            new PlanNode.EarlyAggregate(bound, buffers),
            List.of(input),
            Slots.union(input.slots(), Slots.of(buffers)),
            Math.min(input.rows(), groups),
            input.most()),
        buffers);
  }

  private static List<Integer> both(List<Integer> first, List<Integer> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
