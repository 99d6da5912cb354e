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

  /** How many tasks run at once in one JVM, on average. */
  public int threads() {
    return Math.ceilDiv(parallelism, processes);
  }

  /** On a cluster each core gets several, so that an executor can join late or be lost cheaply. */
  public int tasksPerStage() {
    return processes == 1 ? parallelism : 4 * parallelism;
  }
}
