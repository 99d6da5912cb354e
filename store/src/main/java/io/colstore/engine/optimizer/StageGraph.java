package io.colstore.engine.optimizer;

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

  private static final int MAX_SHARES = 16;

  private final List<StageBuilder> stages = new ArrayList<>();
  private final Slots slots;
  private final int parallelism;
  private final int morselRows;

  StageGraph(Slots slots, int parallelism, int morselRows) {
    this.slots = slots;
    this.parallelism = parallelism;
    this.morselRows = morselRows;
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
    builder.stringBytes =
        most
            * outputs.stream()
                .filter(slot -> slots.type(slot).layout() == Type.Layout.BYTES)
                .mapToDouble(slots::width)
                .max()
                .orElse(0);
    stages.add(builder);
    return stages.size() - 1;
  }

  /** A stage over a stage's result, shared out by the given slots or else by any that suit. */
  StageBuilder read(int stage, List<Integer> columns, List<Integer> keys) {
    List<Integer> by = keys.isEmpty() ? columns : keys;
    List<Integer> cheap =
        by.stream().filter(slot -> slots.type(slot).layout() == Type.Layout.LONG).limit(3).toList();
    double rows = stages.get(stage).rows;
    int shares = by.isEmpty() || rows < morselRows / 4.0 ? 1 : Math.min(parallelism, MAX_SHARES);
    StageBuilder builder = new StageBuilder();
    builder.materialized =
        new StageInput.Materialized(
            stage, columns, slots.distinct(cheap) > 8.0 * shares ? cheap : by, shares);
    builder.work = rows;
    return builder;
  }

  /** A stage over a stage's result as one morsel. */
  StageBuilder whole(int stage) {
    StageBuilder builder = new StageBuilder();
    builder.materialized =
        new StageInput.Materialized(stage, stages.get(stage).outputs, List.of(), 1);
    builder.work = stages.get(stage).rows;
    return builder;
  }
}
