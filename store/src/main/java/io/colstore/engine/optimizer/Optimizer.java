package io.colstore.engine.optimizer;
import java.util.stream.IntStream;
import io.colstore.engine.physical.MemoryLimits;
import io.colstore.engine.physical.Partitioning;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.PhysicalPlan;
import io.colstore.engine.physical.StageProgram;
import java.util.List;

/** Turns a relation into a {@link PhysicalPlan}, or declines it. */
public final class Optimizer {
  /** So many partial rows are merged on the driver rather than in tasks. */
  private static final double GATHERED_ROWS = 10_000;

  /** The driver takes up to so many where the alternative is worse. */
  private static final double MAX_GATHERED_ROWS = 1_000_000;

  /** The driver merges a top-N of up to so many rows. */
  private static final double MAX_SORTED_ROWS = 10_000_000;

  /** A stage may be repeated in every JVM for as long as the engine is this much faster. */
  private static final double SPEEDUP = 8;

  private Optimizer() {}

  /**
   * Plans a relation.
   *
   * @throws PlanDeclinedException if it is better left to the caller
   */
  public static PhysicalPlan plan(
      Relation relation,
      int parallelism,
      int processes,
      long memoryBytes,
      long driverBytes,
      int morselRows) {
    Slots slots = new Slots();
    JoinGraph root = new Binder(slots, relation).bind(relation, true);
    StageGraph finished = new StageGraph(slots, parallelism, memoryBytes, morselRows);
    new StagePlanner(slots, finished, morselRows).stage(root.close(), root.columns);
    List<StageBuilder> builders = finished.all();
    RangeAlignment alignment = new RangeAlignment(builders, morselRows);
    int split = split(builders, processes, driverBytes);
    int threads = Math.ceilDiv(parallelism, processes);
    checkMemory(builders, alignment, processes, memoryBytes);
    long largeBuilds = IntStream.range(0, builders.size()).filter(stage -> !alignment.isLocal(stage)).mapToObj(builders::get).filter(each -> each.isBuild && each.bytes > memoryBytes / 8.0).count();

    double work = 0;
    double repeated = 0;
    boolean dependsOnOrder = false;
    for (int stage = 0; stage < builders.size(); stage++) {
      work += builders.get(stage).work;
      if (alignment.hostOf(stage) < split) {
        repeated += builders.get(stage).work;
        dependsOnOrder |= builders.get(stage).dependsOnOrder();
      }
    }
    if (repeated * processes > SPEEDUP * work && repeated > MAX_GATHERED_ROWS) {
      throw new PlanDeclinedException("Each executor would repeat most of the work.");
    }
    // Some JVMs have more threads than the average.
    int fixedShares = dependsOnOrder ? Math.min(parallelism, 2 * threads) : 0;
    StageProgram program =
        new StageProgram(
            List.copyOf(slots.definitions()),
            alignment.stages(split),
            split,
            morselRows,
            fixedShares, MemoryLimits.of(memoryBytes, threads, (int) largeBuilds), List.of());
    return new PhysicalPlan(
        program,
        work,
        builders.getLast().rows,
        builders.stream().anyMatch(StageBuilder::needsTask),
        () -> PlanPrinter.of(program, slots, builders));
  }

  /** The earliest stage with few rows after which there is nothing to do but merge and sort. */
  private static int split(List<StageBuilder> builders, int processes, long driverBytes) {
    int last = builders.size() - 1;
    int split = last;
    for (StageBuilder builder = builders.getLast();
        builder.source() >= 0 && builder.needs().size() == 1; ) {
      StageBuilder before = builders.get(builder.source());

      if (builder.needsTask()) {
        if (builders.getLast().ordered) {
          throw new PlanDeclinedException("A user's function would run on the driver.");
        }
        break;
      }
      if (before.partitioning instanceof Partitioning.ByRange) {
        break;
      }
      if (before.rows <= (builder.ordered
                  ? MAX_SORTED_ROWS
                  : processes > 1 ? MAX_GATHERED_ROWS : GATHERED_ROWS)
          && before.rows * before.rowBytes <= driverBytes) {
        split = builder.source();
      } else if (builder.ordered && builders.getLast().ordered) {
        throw new PlanDeclinedException("The sorted result is too large for the driver.");
      }
      builder = before;
    }
    return split;
  }

  /** One JVM spills what does not fit. On a cluster each would spill all of it, which Spark does better. */
  private static void checkMemory(List<StageBuilder> builders, RangeAlignment alignment, int processes, long memoryBytes) {
    double bytes = 0;
    for (int stage = 0; stage < builders.size() - 1; stage++) {
      StageBuilder builder = builders.get(stage);
      if (builder.undividedBytes > Math.min(memoryBytes, MaterializedRows.MAX_COLUMN_BYTES)) {
        throw new PlanDeclinedException("One group, window partition or top-N may not fit the budget.");
      }
      bytes += processes == 1 || alignment.isLocal(stage) ? 0 : builder.bytes;
    }
    if (bytes > memoryBytes) {
      throw new PlanDeclinedException(
          "Each executor may need %d bytes for joins and groups, and the budget allows %d.".formatted((long) bytes, memoryBytes));
    }
  }
}
