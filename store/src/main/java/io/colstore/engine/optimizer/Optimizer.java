package io.colstore.engine.optimizer;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.MemoryLimits;
import io.colstore.engine.physical.PhysicalPlan;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.StageProgram;
import java.util.List;

/** Turns a relation into a {@link PhysicalPlan}, or declines it. */
public final class Optimizer {
  private Optimizer() {}

  /**
   * Plans a relation.
   *
   * @throws PlanDeclinedException if it is better left to the caller
   */
  public static PhysicalPlan plan(Relation relation, QueryResources resources) {
    Slots slots = new Slots();
    JoinGraph root = new Binder(slots, relation).bind(relation, true);
    StageGraph finished = new StageGraph(slots, resources);
    new StagePlanner(slots, finished, resources).stage(root.close(), root.columns);
    List<StageBuilder> builders = finished.all();
    StagePlacement placement = new StagePlacement(builders, resources);
    boolean dependsOnOrder = false;
    int largeBuilds = 0;
    for (int stage = 0; stage < builders.size(); stage++) {
      StageBuilder builder = builders.get(stage);
      if (builder.undividedBytes
          > Math.min(resources.memoryBytes(), MaterializedRows.MAX_COLUMN_BYTES)) {
        throw new PlanDeclinedException(
            "The values of one group, or a top-N, may not fit the budget.");
      }
      dependsOnOrder |= placement.isEarly(stage) && builder.dependsOnOrder();
      largeBuilds +=
          placement.isHeld(stage) && builder.bytes > resources.memoryBytes() / 8.0 ? 1 : 0;
    }
    // Some JVMs have more threads than the average.
    int fixedShares =
        dependsOnOrder ? Math.min(resources.parallelism(), 2 * resources.threads()) : 0;
    StageProgram program =
        new StageProgram(
            List.copyOf(slots.definitions()),
            placement.stages(),
            placement.split,
            resources.morselRows(),
            fixedShares,
            MemoryLimits.of(resources, largeBuilds),
            List.of());
    return new PhysicalPlan(
        program,
        builders.stream().mapToDouble(builder -> builder.work).sum(),
        builders.getLast().rows,
        builders.stream().anyMatch(StageBuilder::needsTask),
        () -> PlanPrinter.of(program, slots, builders));
  }
}
