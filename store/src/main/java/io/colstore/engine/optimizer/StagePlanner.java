package io.colstore.engine.optimizer;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.UnaryOperator;

/** Cuts a tree of nodes into stages. The keys of each finished one filter those that follow. */
final class StagePlanner {
  private final Slots slots;
  private final StageGraph graph;

  private final int morselRows;
  private final AggregatePlanner aggregates;
  private final JoinPlanner joins;
  private final IdentityHashMap<PlanNode, Integer> reused = new IdentityHashMap<>();

  StagePlanner(Slots slots, StageGraph graph, QueryResources resources) {

    this.slots = slots;
    this.graph = graph;
    morselRows = resources.morselRows();
    aggregates = new AggregatePlanner(slots, graph, morselRows, this::plan);
    joins = new JoinPlanner(slots, graph, resources, this::plan);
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
        Expression value = slots.definitions().get(slot);
        boolean needed = demand.needed().get(slot);
        OutputDemand below = needed ? demand.plus(value.columns()) : demand;
        StageBuilder builder = plan(node.input(), below.of(node.input(), slots));
        if (needed && value.hasUserCode()) {
          builder.steps.add(new Step.Compute(slot));
        }
        yield builder;
      }
      case PlanNode.Given(Relation.Input input, List<Integer> own) -> {
        StageBuilder builder =
            new StageBuilder(
                new StageInput.Given(input.name(), input.index(), input.inTasks(), own));
        builder.work = input.rows();
        yield builder;
      }
      case PlanNode.Union union -> union(node, union, demand);
      case PlanNode.Unnest(Step.Unnest step) -> {
        OutputDemand below = demand.plus(Slots.of(List.of(step.items()))).of(node.input(), slots);
        StageBuilder builder = plan(node.input(), below);
        builder.steps.add(step);
        yield builder;
      }
      case PlanNode.Window window -> window(node, window, demand);
      case PlanNode.Expand(Step.Expand step) -> expand(node, step, demand);
      case PlanNode.Join join -> joins.plan(node, join, demand);
      case PlanNode.Aggregate group -> aggregates.group(node, group, demand);
      case PlanNode.EarlyAggregate early -> aggregates.groupEarly(node, early, demand);
      case PlanNode.Sort sort -> sort(node, sort, demand);
      case PlanNode.Reuse reuse -> {
        Integer stage = reused.get(node.input());
        if (stage == null) {
          stage = stage(node.input(), reuse.original());
          reused.put(node.input(), stage);
        }
        yield graph.read(stage, reuse.slots());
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

  private StageBuilder union(PlanNode node, PlanNode.Union union, OutputDemand demand) {
    List<Integer> needed = Slots.list(demand.needed());
    List<Integer> branches = new ArrayList<>();
    for (int i = 0; i < node.inputs().size(); i++) {
      PlanNode input = node.inputs().get(i);
      List<Integer> sources = union.sources().get(i);
      UnaryOperator<Integer> source = slot -> sources.get(union.outputs().indexOf(slot));
      List<Integer> outputs = needed.stream().map(source).toList();
      OutputDemand own =
          new OutputDemand(
              Slots.of(outputs),
              demand.candidates().stream()
                  .map(candidate -> candidate.at(source.apply(candidate.slot())))
                  .toList());
      branches.add(graph.finish(plan(input, own), outputs, input, own));
    }
    return new StageBuilder(new StageInput.Union(branches, needed));
  }

  private StageBuilder window(PlanNode node, PlanNode.Window window, OutputDemand demand) {
    BitSet needed = demand.of(node.input(), slots).needed();
    window.keys().forEach(needed::set);
    window.operands().forEach(needed::set);
    window.order().forEach(key -> needed.set(key.slot()));
    window.functions().stream()
        .flatMap(function -> function.expressions().stream())
        .forEach(column -> needed.or(column.columns()));
    // A runtime filter on a key keeps or drops whole partitions.
    List<OutputDemand.RuntimeFilterCandidate> candidates =
        demand.candidates().stream()
            .filter(candidate -> window.keys().contains(candidate.slot()))
            .map(candidate -> candidate.below(candidate.slot()))
            .toList();
    OutputDemand all = new OutputDemand(needed, candidates);
    StageBuilder builder = graph.byKeys(plan(node.input(), all), node.input(), all, window.keys());
    if (!window.functions().isEmpty()) {
      builder.steps.add(
          new Step.Window(
              window.keys(),
              window.order(),
              window.functions(),
              window.code(),
              window.operands(),
              Slots.list(needed),
              window.outputs()));
    }
    return builder;
  }

  private StageBuilder scan(PlanNode.Scan scan, OutputDemand demand) {
    ScanEstimator estimator = scan.estimator();
    StageBuilder builder = new StageBuilder(scan);
    builder.slices = estimator.slices;
    builder.stored = estimator.work(estimator.slices, false);
    builder.work = builder.stored;
    for (OutputDemand.RuntimeFilterCandidate candidate : demand.candidates()) {
      Field stored = scan.stored(candidate.slot());
      if (stored == null) {
        continue;
      }
      int field = stored.id();
      double half = estimator.distinct(field) / 2;
      builder.runtimeFilters.add(
          new StageInput.RuntimeFilterSpec(
              field,
              candidate.stage(),
              candidate.column(),
              candidate.strict(),
              candidate.keys() > half ? half : Double.MAX_VALUE));
      if (estimator.isSearchable(field)) {
        double rowsPerKey = Batch.MAX_ROWS + estimator.rows / estimator.distinct(field);
        builder.work = Math.min(builder.work, (candidate.keys() + 1) * rowsPerKey);
      }
    }
    builder.hasLargeDictionaries =
        slots.bases(demand.needed()).stream()
            .mapToObj(scan::stored)
            .anyMatch(field -> field != null && estimator.hasLargeDictionaries(field, morselRows));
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

  private StageBuilder sort(PlanNode node, PlanNode.Sort sort, OutputDemand demand) {
    List<Step.Order> order = new ArrayList<>(sort.order());
    if (sort.repeatable()) {
      for (int slot : Slots.list(demand.needed())) {
        if (slots.type(slot).layout() == Type.Layout.NESTED) {
          throw new PlanDeclinedException("A limit cannot break ties by " + slots.name(slot) + ".");
        }
        order.add(new Step.Order(slot, false, true));
      }
    }
    BitSet needed =
        Slots.union(demand.needed(), Slots.of(order.stream().map(Step.Order::slot).toList()));
    OutputDemand all = new OutputDemand(needed, List.of());
    StageBuilder builder = plan(node.input(), all);
    if (sort.limit() == Relation.Sort.NO_LIMIT && !order.isEmpty() && node.rows() > morselRows) {
      StageBuilder ranges = graph.byRanges(builder, node, all, order);
      ranges.steps.add(Step.Window.sorting(order, Slots.list(needed)));
      return ranges;
    }
    if (!order.isEmpty()
        && builder.scan != null
        && builder.scan.stored(order.getFirst().slot()) != null) {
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
    builder.undividedBytes = 4 * builder.bytes;
    merge.steps.add(top);
    merge.ordered = true;
    // A step that keeps rows back must end its stage.
    StageBuilder sorted = graph.whole(graph.finish(merge, Slots.list(needed), node, all));
    sorted.ordered = true;
    return sorted;
  }
}
