package io.colstore.store.query;

/**
 * What a query may count on.
 *
 * @param parallelism how many tasks run at once, in all
 * @param processes how many JVMs run them: 1 in local mode
 * @param memoryBytes the budget of each JVM
 * @param morselRows how many rows a thread takes at a time. What counts as small is measured in
 *     these, so a test can make small tables take the paths of large ones.
 */
public record Resources(int parallelism, int processes, long memoryBytes, int morselRows) {
  public Resources(int parallelism, int processes, long memoryBytes) {
    this(parallelism, processes, memoryBytes, 1 << 16);
  }
}
