package io.colstore.engine.optimizer;

import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Decides where each stage runs. One is divided among the last tasks, and those after it run on the
 * driver. On a cluster, each large one before it gets tasks of its own, and is exchanged.
 */
final class StagePlacement {
  /** So many partial rows are merged on the driver rather than in tasks. */
  private static final double GATHERED_ROWS = 10_000;

  /** On a cluster the driver takes so many morsels, since the alternative is an exchange. */
  private static final double CLUSTER_GATHERED_MORSELS = 3;

  /** The driver merges a top-N of up to so many rows. */
  private static final double MAX_SORTED_ROWS = 10_000_000;

  /** An executor gets through so many morsels in less time than one more round of tasks takes. */
  private static final int REPEATED_MORSELS = 64;

  /** Beyond one for each core, a task is worth its cost if it has so many morsels. */
  private static final int MORSELS_PER_TASK = 16;

  private final List<StageBuilder> builders;
  private final QueryResources resources;
  private final RangeAlignment alignment;
  final int split;

  /** For each stage, its own work and that of the stages that run inside it. */
  private final double[] work;

  StagePlacement(List<StageBuilder> builders, QueryResources resources) {
    this.builders = builders;
    this.resources = resources;
    alignment = new RangeAlignment(builders, resources.morselRows());
    split = findSplit();
    work = new double[builders.size()];
    for (int stage = 0; stage < work.length; stage++) {
      work[alignment.hostOf(stage)] += builders.get(stage).work;
    }
  }

  /** The earliest stage with few rows after which there is nothing to do but merge and sort. */
  private int findSplit() {
    int found = builders.size() - 1;
    boolean isSorted = builders.getLast().ordered;
    for (StageBuilder builder = builders.getLast();
        builder.source() >= 0 && builder.needs().size() == 1; ) {
      StageBuilder before = builders.get(builder.source());
      if (builder.needsTask() && builder.ordered && isSorted) {
        throw new PlanDeclinedException("A user's function would run on the driver.");
      }
      if (builder.needsTask() || before.partitioning instanceof Partitioning.ByRange) {
        break;
      }
      double most =
          builder.ordered
              ? MAX_SORTED_ROWS
              : resources.processes() > 1
                  ? CLUSTER_GATHERED_MORSELS * resources.morselRows()
                  : GATHERED_ROWS;
      if (before.rows <= most && before.rows * before.rowBytes <= resources.driverBytes()) {
        found = builder.source();
      } else if (builder.ordered && isSorted) {
        throw new PlanDeclinedException("The sorted result is too large for the driver.");
      }
      builder = before;
    }
    return found;
  }

  /** Whether a stage runs before the last tasks' own, and so perhaps more than once. */
  boolean isEarly(int stage) {
    return alignment.hostOf(stage) < split;
  }

  /** Whether every JVM that needs a stage holds all its rows for a join. */
  boolean isHeld(int stage) {
    return builders.get(stage).isHeld && !alignment.isLocal(stage);
  }

  private boolean isExchanged(int stage) {
    return resources.processes() > 1
        && stage < split
        && work[stage] > (double) REPEATED_MORSELS * resources.morselRows();
  }

  private boolean isShared(int stage) {
    return isEarly(stage) && !isExchanged(alignment.hostOf(stage));
  }

  List<Stage> stages() {
    for (StageBuilder builder : builders) {
      builder.runtimeFilters.removeIf(filter -> isTooLargeToFetch(filter.stage()));
      builder.wholeParts = wholeParts(builder);
    }
    return IntStream.range(0, builders.size())
        .mapToObj(
            stage ->
                builders
                    .get(stage)
                    .toStage(
                        alignment.cutsOf(stage),
                        alignment.isLocal(stage),
                        partitioning(stage),
                        tasks(stage)))
        .toList();
  }

  /**
   * Each thread that reads some of a segment has work to do for all entries of its dictionaries. So
   * where threads take turns, they take whole segments until the last few.
   */
  private int wholeParts(StageBuilder builder) {
    boolean takeTurns =
        resources.processes() == 1 && !(builders.getLast().other instanceof StageInput.Union);
    boolean readsAll = builder.lead == null && builder.work >= builder.stored;
    int threads = resources.parallelism();
    return takeTurns && readsAll && builder.hasLargeDictionaries
        ? Math.max(0, builder.slices.size() - threads) / threads * threads
        : 0;
  }

  /** For a runtime filter, each executor would fetch all of it. */
  private boolean isTooLargeToFetch(int stage) {
    return isExchanged(stage)
        && !isHeld(stage)
        && builders.get(stage).rows > (double) MORSELS_PER_TASK * resources.morselRows();
  }

  /** Only a result that threads share is partitioned, and only tasks need to agree on how. */
  private Partitioning partitioning(int stage) {
    StageBuilder builder = builders.get(stage);
    if (stage >= split || alignment.isLocal(stage)) {
      return Partitioning.NONE;
    }
    return builder.spread
            && isShared(stage)
            && alignment.readers(stage).stream().allMatch(this::isShared)
        ? new Partitioning.ByPages()
        : builder.partitioning;
  }

  private int tasks(int stage) {
    if (stage != split && !isExchanged(stage)) {
      return 0;
    }
    double shared =
        IntStream.range(0, stage).filter(this::isShared).mapToDouble(each -> work[each]).sum();
    double forCores =
        Math.min((work[stage] + shared) / resources.morselRows(), resources.parallelism());
    double more =
        Math.min(
            work[stage] / resources.morselRows() / MORSELS_PER_TASK, resources.tasksPerStage());
    if (stage == split && stage < builders.size() - 1) {
      // Each task may send the driver every group.
      StageBuilder gathered = builders.get(stage);
      more =
          Math.min(
              more,
              Math.min(
                  GATHERED_ROWS * resources.tasksPerStage() / (gathered.rows + 1),
                  resources.driverBytes() / (4 * gathered.rows * gathered.rowBytes + 1)));
    }
    return (int) Math.max(1, Math.max(forCores, more));
  }
}
