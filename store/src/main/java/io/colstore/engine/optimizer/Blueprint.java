package io.colstore.engine.optimizer;

import io.colstore.engine.batch.HeldRows;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Program;
import java.util.List;

/**
 * A planned relation.
 *
 * @param work about how many rows it looks at
 * @param rows about how many rows it gives
 * @param explanation a line for each stage
 */
public record Blueprint(Program program, double work, double rows, List<String> explanation) {
  /** So many partial rows are merged on the driver rather than in tasks. */
  private static final double GATHERED_ROWS = 10_000;

  /** The driver takes up to so many where the alternative is worse. */
  private static final double MAX_GATHERED_ROWS = 1_000_000;

  /** A stage may be repeated in every JVM for as long as the engine is this much faster. */
  private static final double SPEEDUP = 8;

  /**
   * Plans a relation.
   *
   * @throws Refusal if it is better left to the caller
   */
  public static Blueprint of(
      Relation relation,
      int parallelism,
      int processes,
      long memoryBytes,
      long driverBytes,
      int morselRows) {
    Slots slots = new Slots();
    JoinGraph root = new Binder(slots, relation).bind(relation, true);
    Pipes finished = new Pipes(slots, parallelism, morselRows);
    new Stager(slots, finished, morselRows).stage(root.close(), root.columns);
    List<Pipe> pipes = finished.all();
    Families families = new Families(pipes, morselRows);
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
      throw new Refusal("Each executor would repeat most of the work.");
    }
    // Some JVMs have more threads than the average.
    int lanes = repeatsInexactSum ? Math.min(parallelism, 2 * threads) : 0;
    Program program =
        new Program(List.copyOf(slots.definitions()), families.stages(), split, morselRows, lanes);
    return new Blueprint(
        program, work, pipes.getLast().rows, Explanation.of(program, slots, pipes));
  }

  /** The earliest stage with few rows after which there is nothing to do but merge and sort. */
  private static int split(List<Pipe> pipes, int processes, long driverBytes) {
    int last = pipes.size() - 1;
    int split = last;
    for (Pipe pipe = pipes.getLast(); pipe.held != null && pipe.needs().size() == 1; ) {
      Pipe before = pipes.get(pipe.held.stage());
      boolean needed = processes > 1 || pipe.ordered;
      if (before.rows <= (needed ? MAX_GATHERED_ROWS : GATHERED_ROWS)
          && before.rows * before.rowBytes <= driverBytes) {
        split = pipe.held.stage();
      } else if (pipe.ordered && pipes.getLast().ordered) {
        throw new Refusal("The sorted result is too large for the driver.");
      }
      pipe = before;
    }
    return split;
  }

  private static void checkMemory(
      List<Pipe> pipes, Families families, int threads, int morselRows, long memoryBytes) {
    double bytes = 0;
    for (int stage = 0; stage < pipes.size() - 1; stage++) {
      Pipe pipe = pipes.get(stage);
      double atOnce = 16.0 * morselRows * threads / Math.max(pipe.stored, pipe.rows + 1);
      double share = families.isLocal(stage) ? Math.min(1, atOnce) : 1;
      if (pipe.stringBytes * share > HeldRows.MAX_COLUMN_BYTES) {
        throw new Refusal("A join, an aggregate or a sort may hold over 2 GB of one column.");
      }
      bytes += pipe.bytes * share;
    }
    if (bytes > memoryBytes) {
      throw new Refusal(
          "Its joins and groups may need "
              + (long) bytes
              + " bytes, and the budget allows "
              + memoryBytes
              + ".");
    }
  }
}
