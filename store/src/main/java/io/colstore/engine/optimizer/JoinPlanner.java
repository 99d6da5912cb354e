package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.MemoryLimits;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Step;
import java.util.List;
import java.util.function.BiFunction;

/** Chooses which side of a join is computed first, and how the two sides meet. */
final class JoinPlanner {
  /** On a cluster, every executor holds a build side of up to so many morsels. */
  private static final int BROADCAST_MORSELS = 16;

  private final Slots slots;
  private final StageGraph graph;
  private final QueryResources resources;
  private final BiFunction<PlanNode, OutputDemand, StageBuilder> sides;

  /** {@code sides} plans the nodes below a join. */
  JoinPlanner(
      Slots slots,
      StageGraph graph,
      QueryResources resources,
      BiFunction<PlanNode, OutputDemand, StageBuilder> sides) {
    this.slots = slots;
    this.graph = graph;
    this.resources = resources;
    this.sides = sides;
  }

  StageBuilder plan(PlanNode node, PlanNode.Join join, OutputDemand demand) {
    PlanNode left = node.inputs().getFirst();
    PlanNode right = node.inputs().getLast();
    RuntimeFilterPlanner filters = new RuntimeFilterPlanner(join, slots);
    OutputDemand both = demand.with(filters.across(demand)).plus(join.reads());
    OutputDemand ofLeft = both.of(left, slots);
    OutputDemand ofRight = both.of(right, slots);
    if (join.kind() == Relation.Join.Kind.LEFT_OUTER) {
      // The padding has NULL for a hoisted slot, which its function need not give for NULL. And a
      // runtime filter would not remove rows, but turn them into padding.
      ofRight = new OutputDemand(slots.bases(ofRight.needed()), List.of());
    }
    List<Integer> carried = Slots.list(ofLeft.needed());
    double leftRows = ofLeft.rows(left, slots);
    StageBuilder probe = null;
    if (filters.leftGoesFirst(leftRows, ofRight.rows(right, slots), resources.morselRows())) {
      StageBuilder first = sides.apply(left, ofLeft);
      int stage = graph.finish(first, carried, left, ofLeft);
      ofRight = ofRight.with(filters.fromLeft(first, stage));
      probe = graph.read(stage, carried);
      probe.rangeSlots.or(first.rangeSlots);
      probe.aligned.set(stage, !first.rangeSlots.isEmpty());
    }
    StageBuilder build = sides.apply(right, ofRight);
    int stage = graph.finish(build, Slots.list(ofRight.needed()), right, ofRight);
    if (probe == null) {
      probe = sides.apply(left, ofLeft.with(filters.fromRight(build, stage)));
    }
    if (join.kind() != Relation.Join.Kind.NULL_AWARE_ANTI) {
      for (Step.Key key : filters.keys()) {
        align(probe, build, stage, join.kind(), key);
      }
    }
    double mostHeld = mostHeldRows(build, leftRows);
    boolean byPartition =
        !probe.aligned.get(stage)
            && !join.keys().isEmpty()
            && join.kind() != Relation.Join.Kind.NULL_AWARE_ANTI
            && (build.rows > mostHeld || (right.most() > mostHeld && canChooseLater(probe, build)));
    if (byPartition) {
      probe = graph.byJoinKeys(graph.finish(probe, carried, left, ofLeft), build, join.keys());
    }
    build.isHeld = !byPartition;
    if (join.keys().isEmpty()) {
      probe.work += leftRows * Math.max(0, build.rows - 1);
    }
    probe.steps.add(
        new Step.Join(
            join.kind(),
            stage,
            byPartition,
            mostHeld,
            build.outputs,
            carried,
            join.keys(),
            join.residual(),
            join.mark()));
    return probe;
  }

  /** Notes of a key whether both sides are sorted by it. */
  private static void align(
      StageBuilder probe, StageBuilder build, int stage, Relation.Join.Kind kind, Step.Key key) {
    if (probe.rangeSlots.get(key.left())) {
      if (build.rangeSlots.get(key.right())) {
        probe.aligned.set(stage);
      }
      if (kind == Relation.Join.Kind.INNER) {
        probe.rangeSlots.set(key.right());
      }
    }
  }

  /** A larger build side does not fit, or costs more to send to all executors than to divide. */
  private double mostHeldRows(StageBuilder build, double leftRows) {
    double cheap =
        Math.max(
            (double) BROADCAST_MORSELS * resources.morselRows(),
            leftRows / 2 / (resources.processes() - 1));
    double fit =
        MemoryLimits.of(resources, 1).buildBytes() / (build.rowBytes + MemoryLimits.ROW_OVERHEAD);
    return resources.processes() == 1 ? fit : Math.min(cheap, fit);
  }

  /**
   * Whether it costs nothing to plan a join by partition. That is undone if the build side turns
   * out small, but later steps could then no longer use the order of the left side.
   */
  private boolean canChooseLater(StageBuilder probe, StageBuilder build) {
    return probe.rangeSlots.isEmpty()
        && StagePlacement.isWorthExchanging(Math.min(probe.work, build.work), resources);
  }
}
