package io.colstore.engine.physical;

import java.io.Serializable;

/**
 * What a query may count on.
 *
 * @param parallelism how many tasks run at once, in all
 * @param processes how many JVMs run them: 1 in local mode
 * @param memoryBytes what queries can hold in each JVM that runs tasks
 * @param driverBytes what all tasks together may send to the driver
 * @param morselRows how many rows a thread takes at a time. What counts as small is measured in
 *     these, so a test can make small tables take the paths of large ones.
 */
public record QueryResources(
    int parallelism, int processes, long memoryBytes, long driverBytes, int morselRows)
    implements Serializable {
  /** The rows of a morsel, except in tests. */
  public static final int MORSEL_ROWS = 1 << 16;

  /** Spark's driver keeps some state for each task of a stage. */
  public static final int MAX_TASKS = 100_000;

  /** Small tasks lose little when they fail, and those that wait make Spark ask for executors. */
  private static final int MAX_TASK_MORSELS = 128;

  private static final int MAX_TASK_SEGMENTS = 64;

  /** How many tasks run at once in one JVM, on average. */
  public int threads() {
    return Math.ceilDiv(parallelism, processes);
  }

  /** The fewest tasks that so many rows in so many segments need, whatever cores there are now. */
  public int leastTasks(double rows, int segments) {
    double tasks =
        Math.max(rows / morselRows / MAX_TASK_MORSELS, (double) segments / MAX_TASK_SEGMENTS);
    return processes == 1 ? 1 : (int) Math.clamp(Math.ceil(tasks), 1, MAX_TASKS);
  }

  /** On a cluster each core gets several, so that an executor can join late or be lost cheaply. */
  public int tasksPerStage() {
    return processes == 1 ? parallelism : 4 * parallelism;
  }
}
