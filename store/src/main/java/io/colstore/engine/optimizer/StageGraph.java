package io.colstore.engine.optimizer;
import io.colstore.engine.physical.Step;
import io.colstore.engine.physical.Partitioning;

import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.List;

/** The finished stages of a plan, by number, and new stages over their results. */
final class StageGraph {
  /** Estimates may be too low by this factor before a query runs out of memory. */
  private static final double MARGIN = 3;

  /** What an index or a group's state takes for each row, roughly. */
  private static final double OVERHEAD_BYTES = 12;

  /** With more, a batch has too few rows for each. */
  private static final int MAX_PARTITIONS = 128;

  private final List<StageBuilder> stages = new ArrayList<>();
  private final Slots slots;
  private final int parallelism;
private final long memoryBytes;
  private final int morselRows;

  StageGraph(Slots slots, int parallelism, long memoryBytes, int morselRows) {
this.memoryBytes = memoryBytes;
    this.slots = slots;
    this.parallelism = parallelism;
    this.morselRows = morselRows;
  }

  long memoryBytes() {
return memoryBytes;
}

int parallelism() {
return parallelism;
}

List<StageBuilder> all() {
    return stages;
  }

  /** Ends a stage that meets a demand on a node, and returns its number. */
  int finish(StageBuilder builder, List<Integer> outputs, PlanNode node, OutputDemand demand) {
    builder.outputs = outputs;
    builder.rows = demand.rows(node, slots);
    builder.rowBytes = outputs.stream().mapToDouble(slots::width).sum();
    double most = Math.min(node.most(), builder.rows * MARGIN);
    builder.bytes = most * (OVERHEAD_BYTES + builder.rowBytes);
    if (builder.other instanceof StageInput.Union union) {
      union.branches().forEach(branch -> stages.get(branch).union = stages.size());
    }
    stages.add(builder);
    return stages.size() - 1;
  }

  /** A stage over a stage's result, under other slots. Any row may be in any morsel. */
  StageBuilder read(int stage, List<Integer> columns) {
    List<Integer> leaves =
        stages.get(stage).outputs.stream()
            .filter(slot -> slots.type(slot).layout() != Type.Layout.NESTED)
            .toList();
    partition(stages.get(stage), leaves, parallelism);
 stages.get(stage).spread = true;
    return reader(stage, columns);
  }

  /**
   * A stage over a stage's result, in which rows with equal keys lie in one morsel. A morsel is
   * small enough for a processor's cache, if there are enough keys.
   */
  StageBuilder readByKeys(int stage, List<Integer> keys) {
    StageBuilder source = stages.get(stage);
    partition(source, keys, morsels(source));
    return reader(stage, source.outputs, new Partitioning.ByHash(keys, 1));
  }

  /** Ends a stage, and starts one that gets the rows of each value of the keys in one morsel. */
  StageBuilder byKeys(StageBuilder rows, PlanNode node, OutputDemand demand, List<Integer> keys) {
    int stage = finish(rows, Slots.list(demand.needed()), node, demand);
    // A thread copies and sorts a morsel.
    rows.bytes *= 3;
    rows.undividedBytes = rows.bytes / Math.max(1, Math.min(rows.rows, slots.distinct(keys)));
    return readByKeys(stage, keys);
  }

  /** Ends a stage, and starts one whose morsels are the ranges of an order, first to last. */
  StageBuilder byRanges(StageBuilder rows, PlanNode node, OutputDemand demand, List<Step.Order> order) {
    List<Integer> columns = Slots.list(demand.needed());
    StageBuilder divided = reader(finish(rows, columns, node, demand), columns);
    rows.partitioning = new Partitioning.ByPages();
    int stage = finish(divided, columns, node, demand);
    divided.partitioning = new Partitioning.ByRange(order, (int) Math.min(morsels(rows), MAX_PARTITIONS)); return reader(stage, columns, divided.partitioning);
  }

  private double morsels(StageBuilder source) {
    return Math.max(4.0 * parallelism, 2 * source.rows / morselRows);
  }

  private void partition(StageBuilder source, List<Integer> by, double wanted) {
    if (!by.isEmpty() && source.rows >= morselRows / 4.0) {
      int count = (int) Math.min(wanted, MAX_PARTITIONS);
      List<Integer> cheap =
          by.stream()
              .filter(slot -> slots.type(slot).layout() == Type.Layout.LONG)
              .limit(3)
              .toList();
      source.partitioning =
          new Partitioning.ByHash(slots.distinct(cheap) > 64.0 * count ? cheap : by, count);
    }
  }

  /** A stage over a stage's result as one morsel. */
  StageBuilder whole(int stage) {
    return reader(stage, stages.get(stage).outputs);
  }

  private StageBuilder reader(int stage, List<Integer> columns) {
    return reader(stage, columns, Partitioning.NONE);
  }

  private StageBuilder reader(int stage, List<Integer> columns, Partitioning finer) {
    StageBuilder builder = new StageBuilder(new StageInput.Materialized(stage, columns, finer));
    builder.work = stages.get(stage).rows;
    return builder;
  }
}
