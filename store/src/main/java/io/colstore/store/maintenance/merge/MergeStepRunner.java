package io.colstore.store.maintenance.merge;

import io.colstore.store.io.Storage;
import java.util.List;
import java.util.function.BiConsumer;

/** Runs the steps of a merge: here, or on a cluster. */
@FunctionalInterface
public interface MergeStepRunner {
  /** One step after the other, in the calling thread. */
  MergeStepRunner LOCAL =
      (storage, steps, commit) -> steps.forEach(step -> commit.accept(step, step.run(storage)));

  /**
   * Runs every step once, and hands each output to {@code commit} soon after, from the calling
   * thread. That output is then no longer the runner's. If it throws, the runner discards those
   * that it has not handed over, and rethrows.
   */
  void run(Storage storage, List<MergeStep> steps, BiConsumer<MergeStep, MergeStep.Output> commit);
}
