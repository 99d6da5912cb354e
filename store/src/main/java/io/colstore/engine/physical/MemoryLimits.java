package io.colstore.engine.physical;

import java.io.Serializable;

/**
 * How large the state of a program's operators may grow before they work in pieces. They are
 * planned once, so that each JVM divides the work alike.
 *
 * @param pieceBytes what one thread's groups, sorted rows or part of a build side may take
 * @param buildBytes what a build side that all threads share may take
 */
public record MemoryLimits(long pieceBytes, long buildBytes) implements Serializable {
  /** The strings of a column lie in one array. */
  private static final long MOST = 1 << 30;

  /** Smaller pieces would be all overhead. */
  private static final long LEAST = 1 << 14;

  /** What a hash table or a sort takes for each row, beside the row. */
  public static final int ROW_OVERHEAD = 32;

  /** The most keys that a runtime filter is made of. */
  public long filterKeys() {
    return buildBytes / Long.BYTES / 2;
  }

  /** For a program with so many build sides that may be large. */
  public static MemoryLimits of(QueryResources resources, int largeBuilds) {
    long memoryBytes = resources.memoryBytes();
    return new MemoryLimits(
        Math.clamp(memoryBytes / 4 / resources.threads(), LEAST, MOST / 4),
        Math.clamp(memoryBytes / 2 / Math.clamp(largeBuilds, 1, 8), LEAST, MOST));
  }
}
