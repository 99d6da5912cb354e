package io.colstore.engine.physical;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What one task does of a stage. On a cluster it names its own segments, which the program that all
 * tasks get then leaves out.
 *
 * @param number its place among the tasks of the stage
 * @param inputs by stage, what it reads in place of all that the stage does
 * @param fetches by exchanged stage, what it takes of that one's pages
 */
public record Task(
    int number, Portion portion, Map<Integer, Input> inputs, Map<Integer, Fetch> fetches)
    implements Serializable {
  /** Which morsels of its inputs a task takes. */
  public sealed interface Portion extends Serializable {}

  /** Those of one among so many tasks: every n-th morsel, or else an n-th of them in a row. */
  public record Share(int index, int tasks, boolean interleaved) implements Portion {
    /** Every morsel. */
    public static final Share ALL = new Share(0, 1, false);
  }

  /** Those from one number up to another. */
  public record Between(int from, int to) implements Portion {}

  /**
   * Some of what a stage reads.
   *
   * @param parts of a scan
   * @param branch the only one of a union that is read, or -1 for all
   */
  public record Input(List<StageInput.Part> parts, List<Long> cuts, int branch)
      implements Serializable {
    /** For a stage whose segments only some tasks need to know. */
    public static final Input LEFT_OUT = new Input(List.of(), List.of(), -1);
  }

  /** The pages of some partitions that some tasks have sent. Each end is exclusive. */
  public record Fetch(int from, int to, int fromTask, int toTask) implements Serializable {
    /** All pages of some partitions. */
    public static Fetch of(int from, int to) {
      return new Fetch(from, to, 0, Integer.MAX_VALUE);
    }
  }
}
