package io.colstore.engine.optimizer;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.StageProgram;
import java.util.List;

/**
 * A planned relation.
 *
 * @param work about how many rows it looks at
 * @param rows about how many rows it gives
 * @param explanation a line for each stage
 */
public record PhysicalPlan(
    StageProgram program, double work, double rows, List<String> explanation) {
  /** So many partial rows are merged on the driver rather than in tasks. */
  private static final double GATHERED_ROWS = 10_000;

  /** The driver takes up to so many where the alternative is worse. */
  private static final double MAX_GATHERED_ROWS = 1_000_000;

  /** A stage may be repeated in every JVM for as long as the engine is this much faster. */
  private static final double SPEEDUP = 8;

  /**
   * Plans a relation.
   *
   * @throws PlanDeclinedException if it is better left to the caller
   */
  public static PhysicalPlan of(
      Relation relation,
      int parallelism,
      int processes,
      long memoryBytes,
      long driverBytes,
      int morselRows) {
    Slots slots = new Slots();
    JoinGraph root = new Binder(slots, relation).bind(relation, true);
    StageGraph finished = new StageGraph(slots, parallelism, morselRows);
    new StagePlanner(slots, finished, morselRows).stage(root.close(), root.columns);
    List<StageBuilder> pipes = finished.all();
    RangeAlignment families = new RangeAlignment(pipes, morselRows);
    int split = split(pipes, processes, driverBytes);
    int threads = Math.ceilDiv(parallelism, processes);
    checkMemory(pipes, families, threads, morselRows, memoryBytes);

    double work = 0;
    double repeated = 0;
    boolean repeatsInexactSum = false;
    for (int stage = 0; stage < pipes.size(); stage++) {
      work += pipes.get(stage).work;
      if (families.headOf(stage) < split) {
        repeated += pipes.get(stage).work;
        repeatsInexactSum |= pipes.get(stage).addsInexactly();
      }
    }
    if (repeated * processes > SPEEDUP * work && repeated > MAX_GATHERED_ROWS) {
      throw new PlanDeclinedException("Each executor would repeat most of the work.");
    }
    // Some JVMs have more threads than the average.
    int lanes = repeatsInexactSum ? Math.min(parallelism, 2 * threads) : 0;
    StageProgram program =
        new StageProgram(
            List.copyOf(slots.definitions()), families.stages(), split, morselRows, lanes);
    return new PhysicalPlan(
        program, work, pipes.getLast().rows, PlanPrinter.of(program, slots, pipes));
  }

  /** The earliest stage with few rows after which there is nothing to do but merge and sort. */
  private static int split(List<StageBuilder> pipes, int processes, long driverBytes) {
    int last = pipes.size() - 1;
    int split = last;
    for (StageBuilder pipe = pipes.getLast(); pipe.held != null && pipe.needs().size() == 1; ) {
      StageBuilder before = pipes.get(pipe.held.stage());
      boolean needed = processes > 1 || pipe.ordered;
      if (before.rows <= (needed ? MAX_GATHERED_ROWS : GATHERED_ROWS)
          && before.rows * before.rowBytes <= driverBytes) {
        split = pipe.held.stage();
      } else if (pipe.ordered && pipes.getLast().ordered) {
        throw new PlanDeclinedException("The sorted result is too large for the driver.");
      }
      pipe = before;
    }
    return split;
  }

  private static void checkMemory(
      List<StageBuilder> pipes,
      RangeAlignment families,
      int threads,
      int morselRows,
      long memoryBytes) {
    double bytes = 0;
    for (int stage = 0; stage < pipes.size() - 1; stage++) {
      StageBuilder pipe = pipes.get(stage);
      double atOnce = 16.0 * morselRows * threads / Math.max(pipe.stored, pipe.rows + 1);
      double share = families.isLocal(stage) ? Math.min(1, atOnce) : 1;
      if (pipe.stringBytes * share > MaterializedRows.MAX_COLUMN_BYTES) {
        throw new PlanDeclinedException(
            "A join, an aggregate or a sort may hold over 2 GB of one column.");
      }
      bytes += pipe.bytes * share;
    }
    if (bytes > memoryBytes) {
      throw new PlanDeclinedException(
          "Its joins and groups may need "
              + (long) bytes
              + " bytes, and the budget allows "
              + memoryBytes
              + ".");
    }
  }
}
