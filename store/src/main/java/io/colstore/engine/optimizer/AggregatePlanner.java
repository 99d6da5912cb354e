package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.FieldStatistics;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Chooses the phases of an aggregate, and the stages that they lie in. */
final class AggregatePlanner {
  private final Slots slots;
  private final StageGraph graph;
  private final int morselRows;
  private final BiFunction<PlanNode, OutputDemand, StageBuilder> inputs;

  /** {@code inputs} plans the node below an aggregate. */
  AggregatePlanner(
      Slots slots,
      StageGraph graph,
      int morselRows,
      BiFunction<PlanNode, OutputDemand, StageBuilder> inputs) {
    this.slots = slots;
    this.graph = graph;
    this.morselRows = morselRows;
    this.inputs = inputs;
  }

  StageBuilder group(PlanNode node, PlanNode.Aggregate group, OutputDemand demand) {
    List<Integer> keys = group.keys();
    List<Integer> newKeys = List.copyOf(group.outputs().subList(0, keys.size()));
    BitSet needed = Slots.of(keys);
    List<Measure> measures = group.measures();
    needed.or(group.merged().isEmpty() ? Measure.columns(measures) : Slots.of(group.merged()));

    List<OutputDemand.RuntimeFilterCandidate> candidates =
        demand.candidates().stream()
            .filter(candidate -> newKeys.contains(candidate.slot()))
            .map(candidate -> candidate.below(keys.get(newKeys.indexOf(candidate.slot()))))
            .toList();
    OutputDemand below = new OutputDemand(needed, candidates);
    StageBuilder builder = inputs.apply(node.input(), below);

    List<FieldStatistics> enclosed = StatisticsAggregation.take(builder, group);
    Function<Step.Phase, Step> toOutputs =
        phase ->
            new Step.Aggregate(phase, keys, measures, group.merged(), group.outputs(), List.of());

    List<Integer> ranged = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (builder.rangeSlots.get(keys.get(i))) {
        ranged.add(newKeys.get(i));
      }
    }
    builder.rangeSlots.clear();
    double inputRows = below.rows(node.input(), slots);
    Step.Phase first = firstPhase(node, keys, demand, below);
    if (group.partial()) {
      builder.steps.add(toOutputs.apply(first));
      return builder;
    }
    if (!ranged.isEmpty() && builder.scan != null && demand.rows(node, slots) > morselRows / 4.0) {
      builder.steps.add(toOutputs.apply(Step.Phase.COMPLETE));
      builder.mustCut = true;
      builder.rangeSlots.or(Slots.of(ranged));
      return builder;
    }

    if (measures.stream().anyMatch(measure -> measure.buffers().isEmpty())) {
      StageBuilder groups = graph.byKeys(builder, node.input(), below, keys);
      // One group may have nearly all rows, and its values are copied.
      builder.undividedBytes = 3 * builder.bytes;
      groups.steps.add(toOutputs.apply(Step.Phase.COMPLETE));

      return groups;
    }
    List<Integer> buffers = slots.buffers(measures);
    List<Integer> partial = Stream.concat(newKeys.stream(), buffers.stream()).toList();
    builder.steps.add(
        new Step.Aggregate(first, keys, measures, group.merged(), partial, List.of()));
    int stage = graph.finish(builder, partial, node, demand);
    double kept = inputRows * measures.stream().mapToDouble(this::bytesKeptOfRow).sum();
    double keptOfGroup = kept / Math.max(1, builder.rows);
    builder.rowBytes += keptOfGroup;
    builder.undividedBytes = 3 * keptOfGroup;
    StageBuilder merge = graph.readByKeys(stage, newKeys);
    merge.steps.add(
        new Step.Aggregate(
            Step.Phase.FINAL, newKeys, group.measures(), buffers, group.outputs(), enclosed));
    return merge;
  }

  StageBuilder groupEarly(PlanNode node, PlanNode.EarlyAggregate early, OutputDemand demand) {
    List<Integer> keys =
        demand.needed().stream()
            .filter(slot -> !early.buffers().contains(slot) && !slots.isConstant(slot))
            .boxed()
            .toList();
    OutputDemand below =
        new OutputDemand(
            Slots.union(Slots.of(keys), Measure.columns(early.measures())), demand.candidates());
    StageBuilder builder = inputs.apply(node.input(), below);
    builder.rangeSlots.clear();
    builder.steps.add(
        new Step.Aggregate(
            firstPhase(node, keys, demand, below),
            keys,
            early.measures(),
            List.of(),
            Stream.concat(keys.stream(), early.buffers().stream()).toList(),
            List.of()));
    return builder;
  }

  /** Where groups are nearly as many as rows, the memory that is planned also holds the rows. */
  private Step.Phase firstPhase(
      PlanNode node, List<Integer> keys, OutputDemand demand, OutputDemand below) {
    return !keys.isEmpty() && 3 * demand.rows(node, slots) >= below.rows(node.input(), slots)
        ? Step.Phase.ADAPTIVE_PARTIAL
        : Step.Phase.PARTIAL;
  }

  /** What a function that grows with its rows may keep of each, as an object in a collection. */
  private double bytesKeptOfRow(Measure measure) {
    int objectBytes = 48;
    return measure.function() != null && measure.function().growsWithRows()
        ? objectBytes
            + measure.arguments().stream()
                .flatMapToInt(argument -> argument.columns().stream())
                .mapToDouble(slots::width)
                .sum()
        : 0;
  }
}
