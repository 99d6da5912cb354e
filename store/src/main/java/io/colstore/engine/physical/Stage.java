package io.colstore.engine.physical;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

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
 * @param tasks among how many it is divided, or 0 if the threads that need it compute it
 */
public record Stage(
    StageInput input,
    List<Step> steps,
    List<Integer> outputs,
    Partitioning partitioning,
    List<Long> cuts,
    boolean local,
    int tasks)
    implements Serializable {
  /** The stages whose results this one reads. */
  public List<Integer> needs() {
    return switch (input) {
      case StageInput.Scan scan -> needs(-1, scan.runtimeFilters(), steps);
      case StageInput.Materialized materialized -> needs(materialized.stage(), List.of(), steps);
      case StageInput.Given _, StageInput.Union _ -> needs(-1, List.of(), steps);
    };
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
