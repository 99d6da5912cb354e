package io.colstore.engine.physical;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pipeline: rows flow from the input through the steps, a morsel at a time.
 *
 * <p>A join of two sides that are sorted by its key, with the cuts 100 and 200:
 *
 * <pre>
 * morsel   keys              local stage        this stage
 * 0        NULL, below 100   builds from them   probes with them, and drops what was built
 * 1        100 to 199        builds from them   probes with them, and drops what was built
 * 2        200 and above     builds from them   probes with them, and drops what was built
 * </pre>
 *
 * @param outputs the slots of the columns that it gives
 * @param cuts if there are any, morsel i is the rows whose sort key lies from cut i - 1 up to cut
 *     i, with NULLs in the first
 * @param local whether it is computed anew for each morsel of the stage that needs it, from the
 *     same range of keys, which is how sorted sides are merged
 * @param mostTasks among how many it may be divided, or 0 if the threads that need it compute it
 * @param work about how many rows it looks at
 * @param rows about how many it gives
 */
public record Stage(
    StageInput input,
    List<Step> steps,
    List<Integer> outputs,
    Partitioning partitioning,
    List<Long> cuts,
    boolean local,
    int mostTasks,
    double work,
    double rows)
    implements Serializable {
  /** The same stage over another input. */
  public Stage with(StageInput other, List<Long> otherCuts) {
    return new Stage(other, steps, outputs, partitioning, otherCuts, local, mostTasks, work, rows);
  }

  /** The same stage over some of its input. */
  public Stage with(Task.Input some) {
    return with(
        switch (input) {
          case StageInput.Scan scan -> scan.with(some.parts(), scan.runtimeFilters());
          case StageInput.Union union when some.branch() >= 0 ->
              new StageInput.Union(List.of(some.branch()), union.slots());
          default -> input;
        },
        some.cuts());
  }

  /** The stage whose result is its input, or -1. */
  public int source() {
    return input instanceof StageInput.Materialized rows ? rows.stage() : -1;
  }

  /** The branches that it reads, if it is a union. */
  public List<Integer> branches() {
    return input instanceof StageInput.Union union ? union.branches() : List.of();
  }

  /** The parts that it reads, if it is a scan. */
  public List<StageInput.Part> parts() {
    return input instanceof StageInput.Scan scan ? scan.parts() : List.of();
  }

  /** Its join by partition, which can only be the first step; or null. */
  public Step.@Nullable Join joinByPartition() {
    return !steps.isEmpty() && steps.getFirst() instanceof Step.Join join && join.byPartition()
        ? join
        : null;
  }

  /** The stages whose results this one reads. */
  public List<Integer> needs() {
    return needs(source(), runtimeFilters(), steps);
  }

  /** Those of its scan. */
  public List<StageInput.RuntimeFilterSpec> runtimeFilters() {
    return input instanceof StageInput.Scan scan ? scan.runtimeFilters() : List.of();
  }

  /** The stages that these parts of a stage read, with repeats. The source may be -1. */
  public static List<Integer> needs(
      int source, List<StageInput.RuntimeFilterSpec> runtimeFilters, List<Step> steps) {
    List<Integer> needs = new ArrayList<>(source < 0 ? List.of() : List.of(source));
    runtimeFilters.forEach(filter -> needs.add(filter.stage()));
    for (Step step : steps) {
      if (step instanceof Step.Join probe) {
        needs.add(probe.stage());
      }
    }
    return needs;
  }
}
