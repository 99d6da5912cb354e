package io.colstore.spark.write.maintenance;

import io.colstore.spark.session.SessionSettings;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.MergeStep;
import io.colstore.store.maintenance.merge.MergeStepRunner;
import io.colstore.store.table.Table;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/**
 * Runs the steps of a merge as Spark jobs: one job at a time, so that extra space stays bounded.
 */
public final class MergeJobRunner implements MergeStepRunner {
  private final SparkContext context = SparkSession.active().sparkContext();
  private final SessionSettings settings = SessionSettings.current();

  /** A merge in any other thread is background work. */
  private final Thread statement = Thread.currentThread();

  MergeJobRunner() {}

  /** The table, for a statement of the active session that commits to it. */
  public static Table table(Storage storage) {
    return Table.at(storage).withRunner(new MergeJobRunner());
  }

  @Override
  public void run(
      Storage storage, List<MergeStep> steps, BiConsumer<MergeStep, MergeStep.Output> commit) {
    try {
      int cores = context.defaultParallelism();
      int width = Thread.currentThread().equals(statement) ? cores : cores / 2;
      if (width == 0) {
        // The only core belongs to the user's queries.
        LOCAL.run(storage, steps, commit);
        return;
      }
      for (int from = 0; from < steps.size(); from += width) {
        int to = Math.min(steps.size(), from + width);
        try (MergeJob job = new MergeJob(context, storage, steps.subList(from, to))) {
          job.run(
              settings,
              "colstore: merge %s, steps %d to %d of %d"
                  .formatted(storage.location(), from + 1, to, steps.size()),
              commit);
        }
      }
    } catch (RuntimeException e) {
      throw context.isStopped() ? new CancellationException("Spark stopped in mid-merge.") : e;
    }
  }
}
