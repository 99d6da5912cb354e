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

/** Cuts a tree of nodes into stages. The keys of each finished one filter those that follow. */
final class StagePlanner {
  private final Slots slots;
  private final StageGraph graph;
  private final int morselRows;
  private final IdentityHashMap<PlanNode, Integer> reused = new IdentityHashMap<>();

  StagePlanner(Slots slots, StageGraph graph, int morselRows) {
    this.slots = slots;
    this.graph = graph;
    this.morselRows = morselRows;
  }

  /** Makes a stage that gives these columns of a node, and returns its number. */
  int stage(PlanNode node, List<Integer> outputs) {
    OutputDemand demand = new OutputDemand(Slots.of(outputs), List.of());
    return graph.finish(plan(node, demand), outputs, node, demand);
  }

  private StageBuilder plan(PlanNode node, OutputDemand demand) {
    return switch (node.op()) {
      case PlanNode.Scan scan -> scan(scan, demand);
      case PlanNode.Filter(Expression condition) -> {
        StageBuilder builder = plan(node.input(), demand.plus(condition.columns()));
        builder.steps.add(new Step.Filter(condition));
        yield builder;
      }
      case PlanNode.Project(int slot) -> {
        BitSet inputs =
            demand.needed().get(slot) ? slots.definitions().get(slot).columns() : new BitSet();
        yield plan(node.input(), demand.plus(inputs).of(node.input(), slots));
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
        yield graph.read(stage, reuse.slots(), List.of());
      }
    };
  }

  private StageBuilder expand(PlanNode node, Step.Expand step, OutputDemand demand) {
    BitSet needed = new BitSet();
    for (int output : Slots.list(slots.bases(demand.needed()))) {
      step.sources().forEach(sources -> needed.set(sources.get(step.outputs().indexOf(output))));
    }
    StageBuilder builder = plan(node.input(), new OutputDemand(needed, List.of()));
    builder.steps.add(step);
    builder.rangeSlots.clear();
    return builder;
  }

  private StageBuilder scan(PlanNode.Scan scan, OutputDemand demand) {
    ScanEstimator estimator = scan.estimator();
    StageBuilder builder = new StageBuilder();
    builder.scan = scan;
    builder.slices = estimator.slices;
    builder.stored = estimator.work(estimator.slices, false);
    builder.work = builder.stored;
    for (OutputDemand.RuntimeFilterCandidate candidate : demand.candidates()) {
      int field = requireNonNull(scan.columns().get(candidate.slot())).id();
      builder.runtimeFilters.add(
          new StageInput.RuntimeFilterSpec(
              field, candidate.stage(), candidate.column(), candidate.strict()));
      if (estimator.isSearchable(field)) {
        double rowsPerKey = Batch.MAX_ROWS + estimator.rows / estimator.distinct(field);
        builder.work = Math.min(builder.work, (candidate.keys() + 1) * rowsPerKey);
      }
    }
    scan.columns()
        .forEach(
            (slot, field) -> {
              if (estimator.canCut(field, morselRows)) {
                builder.rangeSlots.set(slot);
                builder.rangeField = field.id();
              }
            });
    return builder;
  }

  private StageBuilder join(PlanNode node, PlanNode.Join join, OutputDemand demand) {
    PlanNode left = node.inputs().getFirst();
    PlanNode right = node.inputs().getLast();
    RuntimeFilterPlanner filters = new RuntimeFilterPlanner(join, slots);
    BitSet read = join.residual() == null ? new BitSet() : join.residual().columns();
    join.keys().forEach(key -> read.or(Slots.of(List.of(key.left(), key.right()))));
    OutputDemand both = demand.with(filters.across(demand)).plus(read);
    OutputDemand ofLeft = both.of(left, slots);
    OutputDemand ofRight = both.of(right, slots);
    if (join.kind() == Relation.Join.Kind.LEFT_OUTER) {
      // The padding has NULL for a hoisted slot, which its function need not give for NULL. And a
      // runtime filter would not remove rows, but turn them into padding.
      ofRight = new OutputDemand(slots.bases(ofRight.needed()), List.of());
    }

    StageBuilder probe = null;
    if (filters.leftGoesFirst(ofLeft.rows(left, slots), ofRight.rows(right, slots), morselRows)) {
      StageBuilder first = plan(left, ofLeft);
      int stage = graph.finish(first, Slots.list(ofLeft.needed()), left, ofLeft);
      ofRight = ofRight.with(filters.fromLeft(first, stage));
      probe = graph.read(stage, first.outputs, List.of());
      probe.rangeSlots.or(first.rangeSlots);
      probe.aligned.set(stage, !first.rangeSlots.isEmpty());
    }
    StageBuilder build = plan(right, ofRight);
    int stage = graph.finish(build, Slots.list(ofRight.needed()), right, ofRight);
    if (probe == null) {
      probe = plan(left, ofLeft.with(filters.fromRight(build, stage)));
    }
    for (Step.Key key : filters.keys()) {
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
    List<OutputDemand.RuntimeFilterCandidate> candidates =
        demand.candidates().stream()
            .filter(candidate -> newKeys.contains(candidate.slot()))
            .map(candidate -> candidate.below(keys.get(newKeys.indexOf(candidate.slot()))))
            .toList();
    StageBuilder builder = plan(node.input(), new OutputDemand(needed, candidates));
    List<FieldStatistics> enclosed = StatisticsAggregation.take(builder, group);
    Function<Step.Phase, Step> toOutputs =
        phase ->
            new Step.Aggregate(
                phase, keys, group.measures(), List.of(), group.outputs(), List.of());

    List<Integer> ranged = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (builder.rangeSlots.get(keys.get(i))) {
        ranged.add(newKeys.get(i));
      }
    }
    builder.rangeSlots.clear();
    if (group.partial()) {
      builder.steps.add(toOutputs.apply(Step.Phase.PARTIAL));
      return builder;
    }
    if (!ranged.isEmpty() && builder.scan != null && demand.rows(node, slots) > morselRows / 4.0) {
      builder.steps.add(toOutputs.apply(Step.Phase.COMPLETE));
      builder.mustCut = true;
      builder.rangeSlots.or(Slots.of(ranged));
      return builder;
    }

    List<Integer> buffers = new ArrayList<>();
    for (Measure measure : group.measures()) {
      Slots.Domain domain = slots.domain(group.outputs().getLast());
      measure.buffers().forEach(type -> buffers.add(slots.provided("partial", type, () -> domain)));
    }
    List<Integer> partial = Stream.concat(newKeys.stream(), buffers.stream()).toList();
    builder.steps.add(
        new Step.Aggregate(
            Step.Phase.PARTIAL, keys, group.measures(), List.of(), partial, List.of()));
    int stage = graph.finish(builder, partial, node, demand);
    // Each thread holds its groups and then their copy, and so does the final phase.
    builder.bytes *= 3;
    StageBuilder merge = keys.isEmpty() ? graph.whole(stage) : graph.read(stage, partial, newKeys);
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
    StageBuilder builder = plan(node.input(), all);
    if (!order.isEmpty()
        && builder.scan != null
        && builder.scan.columns().containsKey(order.getFirst().slot())) {
      builder.lead = order.getFirst();
    }
    Step top = new Step.TopN(order, sort.limit(), Slots.list(needed));
    builder.steps.add(top);
    builder.rangeSlots.clear();
    if (order.isEmpty() && builder.steps.size() == 1) {
      builder.work *=
          Math.min(1, (node.rows() + Batch.MAX_ROWS) / Math.max(1, node.input().rows()));
    }
    StageBuilder merge = graph.whole(graph.finish(builder, Slots.list(needed), node, all));
    builder.bytes *= 4;
    merge.steps.add(top);
    merge.ordered = true;
    // A step that keeps rows back must end its stage.
    StageBuilder sorted = graph.whole(graph.finish(merge, Slots.list(needed), node, all));
    sorted.ordered = true;
    return sorted;
  }
}
