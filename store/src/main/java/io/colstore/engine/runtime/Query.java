package io.colstore.engine.runtime;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.SharedStages;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.optimizer.Optimizer;
import io.colstore.engine.optimizer.PlanDeclinedException;
import io.colstore.engine.physical.InputRows;
import io.colstore.engine.physical.PhysicalPlan;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.StageProgram;
import java.util.List;

/**
 * A planned relation, on the driver. It holds no resource and can be run any number of times, in
 * one of three ways.
 *
 * <ul>
 *   <li>If it {@link #isSmall}, by {@link #run} alone, with no tasks. That works for any query.
 *   <li>If it {@link #isGathered}: {@link #start}, {@link Execution#collect} for each task, and
 *       {@link Execution#finish} on the driver. That too works for any query whose rows are few.
 *   <li>Otherwise: {@link #start}, and the rows of {@link Execution#open} for each task are the
 *       result.
 * </ul>
 */
public final class Query implements PlanningResult {
  /** One thread gets through so many morsels in less time than it takes to start a job. */
  private static final int SMALL_MORSELS = 4;

  private static final int SMALL_RESULT_ROWS = 10_000;

  private final PhysicalPlan physical;
  private final QueryResources resources;

  private Query(PhysicalPlan physical, QueryResources resources) {
    this.physical = physical;
    this.resources = resources;
  }

  /**
   * Plans from the snapshots' statistics, and a sample of a table that lies in its delta. It
   * declines if what cannot be spilled may not fit, or a top-N is too large for the driver. After
   * an aggregate was declined, its {@link Relation.PartialAggregate} may still be planned; that is
   * never gathered.
   */
  public static PlanningResult plan(Relation relation, QueryResources resources) {
    try {
      return new Query(Optimizer.plan(relation, resources), resources);
    } catch (PlanDeclinedException declined) {
      return new PlanningResult.Declined(requireNonNull(declined.getMessage()));
    }
  }

  /** Whether there is so little to read and to return that a job would cost more than the work. */
  public boolean isSmall() {
    return !needsTask()
        && physical.work() <= (double) SMALL_MORSELS * resources.morselRows()
        && physical.rows() <= SMALL_RESULT_ROWS;
  }

  /** Whether it runs a user's code or reads an input, which only tasks may. */
  public boolean needsTask() {
    return physical.needsTask();
  }

  /** Whether the tasks give small partial results, which the driver turns into the result. */
  public boolean isGathered() {
    return physical.program().split() < physical.program().stages().size() - 1;
  }

  /** About how many rows the result has. */
  public long estimatedRows() {
    return (long) Math.ceil(physical.rows());
  }

  /** The pipelines, one line for each, for EXPLAIN. */
  public List<String> explain() {
    return physical.explanation().get();
  }

  /** This query with the rows of each {@link Relation.Input}, which it needs before it can run. */
  public Query withInputs(List<InputRows> inputs) {
    StageProgram program = physical.program().withInputs(inputs);
    return new Query(
        new PhysicalPlan(
            program,
            physical.work(),
            physical.rows(),
            physical.needsTask(),
            physical.explanation()),
        resources);
  }

  /** Runs the whole query in this thread. */
  public ResultBatches run(WorkerContext worker) {
    return StageBatches.alone(physical.program(), new SharedStages(), worker);
  }

  /** Starts a run in tasks, which shares nothing with any other, and runs its exchanged stages. */
  public Execution start(Shuffle shuffle) {
    return new AdaptiveProgram(physical.program(), resources).runExchanges(shuffle);
  }
}
