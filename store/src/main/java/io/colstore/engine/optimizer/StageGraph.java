package io.colstore.engine.optimizer;

import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.List;

/** The finished stages of a plan, by number, and new stages over their results. */
final class StageGraph {
  /** Estimates may be too low by this factor before a query runs out of memory. */
  private static final double MARGIN = 3;

  /** What an index or a group's state takes for each row, roughly. */
  private static final double OVERHEAD_BYTES = 12;

  /** With more, pages get small. Only many cores or tasks call for more. */
  private static final int MAX_PARTITIONS = 128;

  /** With more than 2,000, Spark tells only the average of what a task wrote to each. */
  private static final int MAX_CLUSTER_PARTITIONS = 1900;

  private final List<StageBuilder> stages = new ArrayList<>();
  private final Slots slots;
  private final QueryResources resources;
  private final int morselRows;

  StageGraph(Slots slots, QueryResources resources) {
    this.slots = slots;
    this.resources = resources;
    morselRows = resources.morselRows();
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
    StageBuilder source = stages.get(stage);
    partition(
        source,
        source.outputs.stream().filter(slots::canDivideBy).toList(),
        resources.tasksPerStage());
    source.spread = true;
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
    return readByKeys(finish(rows, Slots.list(demand.needed()), node, demand), keys);
  }

  /** Ends a stage, and starts one whose morsels are the ranges of an order, first to last. */
  StageBuilder byRanges(
      StageBuilder rows, PlanNode node, OutputDemand demand, List<Step.Order> order) {
    List<Integer> columns = Slots.list(demand.needed());
    StageBuilder divided = read(finish(rows, columns, node, demand), columns);
    int stage = finish(divided, columns, node, demand);
    divided.partitioning = new Partitioning.ByRange(order, morsels(rows));
    return reader(stage, columns, divided.partitioning);
  }

  /**
   * Divides the finished right side of a join and its left side alike, by their keys, and starts
   * the stage that reads the left one.
   */
  StageBuilder byJoinKeys(int left, StageBuilder right, List<Step.Key> keys) {
    StageBuilder source = stages.get(left);
    int count = Math.max(morsels(right), leastPartitions(source));
    source.partitioning =
        new Partitioning.ByHash(keys.stream().map(Step.Key::left).toList(), count);
    right.partitioning =
        new Partitioning.ByHash(keys.stream().map(Step.Key::right).toList(), count);
    return whole(left);
  }

  private int morsels(StageBuilder source) {
    return Math.max(
        leastPartitions(source), (int) Math.min(2 * source.rows / morselRows, MAX_PARTITIONS));
  }

  /** Each task of the next stage needs at least one. */
  private int leastPartitions(StageBuilder source) {
    return Math.max(
        4 * resources.parallelism(),
        Math.min(resources.leastTasks(source.rows, 0), MAX_CLUSTER_PARTITIONS));
  }

  private void partition(StageBuilder source, List<Integer> by, int count) {
    if (!by.isEmpty() && source.rows >= morselRows / 4.0) {

      List<Integer> cheap =
          by.stream()
              .filter(slot -> slots.type(slot).layout() == Type.Layout.LONG)
              .limit(3)
              .toList();
      source.partitioning =
          new Partitioning.ByHash(slots.distinct(cheap) > 64.0 * count ? cheap : by, count);
    }
  }

  /** A stage over a stage's result, with a morsel for each partition that it has. */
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
