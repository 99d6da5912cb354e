package io.colstore.store.query;

import io.colstore.store.relation.Relation;
import java.util.List;

/**
 * A planned relation, on the driver. It holds no resource and can be run any number of times, in
 * one of three ways.
 *
 * <ul>
 *   <li>If it {@link #isSmall}, by {@link #run} alone, with no tasks. That works for any query.
 *   <li>If it {@link #isGathered}: {@link #start}, {@link QueryTask#collect} for each task, and
 *       {@link Execution#finish} on the driver.
 *   <li>Otherwise: {@link #start}, and the rows of each {@link QueryTask#open} are the result.
 * </ul>
 */
public final class Query implements Planned {
  private Query() {}

  /**
   * Plans from the snapshots' statistics, reading no file. It declines if what must be held in
   * memory may not fit, or a sort is too large for the driver. After an aggregate was declined, its
   * {@link Relation.PartialAggregate} may still be planned; that is never gathered.
   */
  public static Planned plan(Relation relation, Resources resources) {
    return new Planned.Declined("The store runs no queries.");
  }

  /** Whether there is so little to read and to return that a job would cost more than the work. */
  public boolean isSmall() {
    throw new UnsupportedOperationException();
  }

  /** Whether the tasks give small partial results, which the driver turns into the result. */
  public boolean isGathered() {
    throw new UnsupportedOperationException();
  }

  /** About how many rows the result has. */
  public long estimatedRows() {
    throw new UnsupportedOperationException();
  }

  /** The pipelines, one line for each, for EXPLAIN. */
  public List<String> explain() {
    throw new UnsupportedOperationException();
  }

  /** Runs the whole query in this thread. */
  public Batches run(Worker worker) {
    throw new UnsupportedOperationException();
  }

  /** Starts a run in tasks. It shares nothing with any other run. */
  public Execution start() {
    throw new UnsupportedOperationException();
  }
}
