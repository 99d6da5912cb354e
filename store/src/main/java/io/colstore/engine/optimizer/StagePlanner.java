package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.FieldStatistics;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Cuts nodes into pipes, and passes the keys of each finished one into those that follow. */
final class StagePlanner {
  private final Slots slots;
  private final StageGraph pipes;
  private final int morselRows;
  private final IdentityHashMap<PlanNode, Integer> reused = new IdentityHashMap<>();

  StagePlanner(Slots slots, StageGraph pipes, int morselRows) {
    this.slots = slots;
    this.pipes = pipes;
    this.morselRows = morselRows;
  }

  /** Makes a stage that gives these columns of a node, and returns its number. */
  int stage(PlanNode node, List<Integer> outputs) {
    OutputDemand demand = new OutputDemand(Slots.of(outputs), List.of());
    return pipes.finish(pipe(node, demand), outputs, node, demand);
  }

  private StageBuilder pipe(PlanNode node, OutputDemand demand) {
    return switch (node.op()) {
      case PlanNode.Scan scan -> scan(scan, demand);
      case PlanNode.Filter(Expression condition) -> {
        StageBuilder pipe = pipe(node.input(), demand.plus(condition.columns()));
        pipe.steps.add(new Step.Filter(condition));
        yield pipe;
      }
      case PlanNode.Project(int slot) -> {
        BitSet inputs =
            demand.needed().get(slot) ? slots.definitions().get(slot).columns() : new BitSet();
        yield pipe(node.input(), demand.plus(inputs).of(node.input(), slots));
      }
      case PlanNode.Expand(Step.Expand step) -> expand(node, step, demand);
      case PlanNode.Join join -> join(node, join, demand);
      case PlanNode.Aggregate group -> group(node, group, demand);
      case PlanNode.Sort sort -> sort(node, sort, demand);
      case PlanNode.Reuse reuse -> {
        Integer stage = reused.get(node.input());
        if (stage == null) {
          stage = stage(node.input(), reuse.original());
          reused.put(node.input(), stage);
        }
        yield pipes.read(stage, reuse.slots(), List.of());
      }
    };
  }

  private StageBuilder expand(PlanNode node, Step.Expand step, OutputDemand demand) {
    BitSet needed = new BitSet();
    for (int output : Slots.list(slots.bases(demand.needed()))) {
      step.sources().forEach(sources -> needed.set(sources.get(step.outputs().indexOf(output))));
    }
    StageBuilder pipe = pipe(node.input(), new OutputDemand(needed, List.of()));
    pipe.steps.add(step);
    pipe.rangeSlots.clear();
    return pipe;
  }

  private StageBuilder scan(PlanNode.Scan scan, OutputDemand demand) {
    ScanEstimator facts = scan.facts();
    StageBuilder pipe = new StageBuilder();
    pipe.scan = scan;
    pipe.slices = facts.slices;
    pipe.stored = facts.work(facts.slices, false);
    pipe.work = pipe.stored;
    for (OutputDemand.RuntimeFilterCandidate hint : demand.hints()) {
      int field = requireNonNull(scan.columns().get(hint.slot())).id();
      pipe.sieves.add(
          new StageInput.RuntimeFilterSpec(field, hint.stage(), hint.column(), hint.strict()));
      if (facts.isSearchable(field)) {
        double rowsPerKey = Batch.MAX_ROWS + facts.rows / facts.distinct(field);
        pipe.work = Math.min(pipe.work, (hint.keys() + 1) * rowsPerKey);
      }
    }
    scan.columns()
        .forEach(
            (slot, field) -> {
              if (facts.canCut(field, morselRows)) {
                pipe.rangeSlots.set(slot);
                pipe.rangeField = field.id();
              }
            });
    return pipe;
  }

  private StageBuilder join(PlanNode node, PlanNode.Join join, OutputDemand demand) {
    PlanNode left = node.inputs().getFirst();
    PlanNode right = node.inputs().getLast();
    RuntimeFilterPlanner hints = new RuntimeFilterPlanner(join, slots);
    BitSet read = join.residual() == null ? new BitSet() : join.residual().columns();
    join.keys().forEach(key -> read.or(Slots.of(List.of(key.left(), key.right()))));
    OutputDemand both = demand.with(hints.across(demand)).plus(read);
    OutputDemand ofLeft = both.of(left, slots);
    OutputDemand ofRight = both.of(right, slots);
    if (join.kind() == Relation.Join.Kind.LEFT_OUTER) {
      // The padding has NULL for a hoisted slot, which its function need not give for NULL. And a
      // hint would not remove rows, but turn them into padding.
      ofRight = new OutputDemand(slots.bases(ofRight.needed()), List.of());
    }

    StageBuilder probe = null;
    if (hints.leftGoesFirst(ofLeft.rows(left, slots), ofRight.rows(right, slots), morselRows)) {
      StageBuilder first = pipe(left, ofLeft);
      int stage = pipes.finish(first, Slots.list(ofLeft.needed()), left, ofLeft);
      ofRight = ofRight.with(hints.fromLeft(first, stage));
      probe = pipes.read(stage, first.outputs, List.of());
      probe.rangeSlots.or(first.rangeSlots);
      probe.aligned.set(stage, !first.rangeSlots.isEmpty());
    }
    StageBuilder build = pipe(right, ofRight);
    int stage = pipes.finish(build, Slots.list(ofRight.needed()), right, ofRight);
    if (probe == null) {
      probe = pipe(left, ofLeft.with(hints.fromRight(build, stage)));
    }
    for (Step.Key key : hints.keys()) {
      if (probe.rangeSlots.get(key.left()) && join.kind() != Relation.Join.Kind.NULL_AWARE_ANTI) {
        if (build.rangeSlots.get(key.right())) {
          probe.aligned.set(stage);
        }
        if (join.kind() == Relation.Join.Kind.INNER) {
          probe.rangeSlots.set(key.right());
        }
      }
    }
    probe.steps.add(
        new Step.Join(
            join.kind(), stage, build.outputs, join.keys(), join.residual(), join.mark()));
    return probe;
  }

  private StageBuilder group(PlanNode node, PlanNode.Aggregate group, OutputDemand demand) {
    List<Integer> keys = group.keys();
    List<Integer> newKeys = List.copyOf(group.outputs().subList(0, keys.size()));
    BitSet needed = Slots.of(keys);
    for (Measure measure : group.measures()) {
      Stream.of(measure.argument(), measure.filter())
          .filter(Objects::nonNull)
          .forEach(expression -> needed.or(expression.columns()));
    }
    List<OutputDemand.RuntimeFilterCandidate> hints =
        demand.hints().stream()
            .filter(hint -> newKeys.contains(hint.slot()))
            .map(hint -> hint.below(keys.get(newKeys.indexOf(hint.slot()))))
            .toList();
    StageBuilder pipe = pipe(node.input(), new OutputDemand(needed, hints));
    List<FieldStatistics> enclosed = StatisticsAggregation.take(pipe, group);
    Function<Step.Phase, Step> toOutputs =
        phase ->
            new Step.Aggregate(
                phase, keys, group.measures(), List.of(), group.outputs(), List.of());

    List<Integer> ranged = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (pipe.rangeSlots.get(keys.get(i))) {
        ranged.add(newKeys.get(i));
      }
    }
    pipe.rangeSlots.clear();
    if (group.partial()) {
      pipe.steps.add(toOutputs.apply(Step.Phase.PARTIAL));
      return pipe;
    }
    if (!ranged.isEmpty() && pipe.scan != null && demand.rows(node, slots) > morselRows / 4.0) {
      pipe.steps.add(toOutputs.apply(Step.Phase.COMPLETE));
      pipe.mustCut = true;
      pipe.rangeSlots.or(Slots.of(ranged));
      return pipe;
    }

    List<Integer> buffers = new ArrayList<>();
    for (Measure measure : group.measures()) {
      Slots.Domain domain = slots.domain(group.outputs().getLast());
      measure.buffers().forEach(type -> buffers.add(slots.provided("partial", type, () -> domain)));
    }
    List<Integer> partial = Stream.concat(newKeys.stream(), buffers.stream()).toList();
    pipe.steps.add(
        new Step.Aggregate(
            Step.Phase.PARTIAL, keys, group.measures(), List.of(), partial, List.of()));
    int stage = pipes.finish(pipe, partial, node, demand);
    // Each thread holds its groups and then their copy, and so does the final phase.
    pipe.bytes *= 3;
    StageBuilder merge = keys.isEmpty() ? pipes.whole(stage) : pipes.read(stage, partial, newKeys);
    merge.steps.add(
        new Step.Aggregate(
            Step.Phase.FINAL, newKeys, group.measures(), buffers, group.outputs(), enclosed));
    return merge;
  }

  private StageBuilder sort(PlanNode node, PlanNode.Sort sort, OutputDemand demand) {
    List<Step.Order> order = new ArrayList<>(sort.order());
    if (sort.repeatable()) {
      demand.needed().stream().forEach(slot -> order.add(new Step.Order(slot, false, true)));
    }
    BitSet needed =
        Slots.union(demand.needed(), Slots.of(order.stream().map(Step.Order::slot).toList()));
    OutputDemand all = new OutputDemand(needed, List.of());
    StageBuilder pipe = pipe(node.input(), all);
    if (!order.isEmpty()
        && pipe.scan != null
        && pipe.scan.columns().containsKey(order.getFirst().slot())) {
      pipe.lead = order.getFirst();
    }
    Step top = new Step.TopN(order, sort.limit(), Slots.list(needed));
    pipe.steps.add(top);
    pipe.rangeSlots.clear();
    if (order.isEmpty() && pipe.steps.size() == 1) {
      pipe.work *= Math.min(1, (node.rows() + Batch.MAX_ROWS) / Math.max(1, node.input().rows()));
    }
    StageBuilder merge = pipes.whole(pipes.finish(pipe, Slots.list(needed), node, all));
    pipe.bytes *= 4;
    merge.steps.add(top);
    merge.ordered = true;
    // A step that keeps rows back must end its stage.
    StageBuilder sorted = pipes.whole(pipes.finish(merge, Slots.list(needed), node, all));
    sorted.ordered = true;
    return sorted;
  }
}
