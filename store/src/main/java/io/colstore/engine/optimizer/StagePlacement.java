package io.colstore.engine.optimizer;

import io.colstore.engine.physical.MemoryLimits;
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

  /** The driver merges at most one partial row for so many that the tasks read. */
  private static final int READ_PER_GATHERED_ROW = 64;

  /**
   * An executor gets through so many morsels in far less time than one more round of tasks takes.
   */
  private static final int REPEATED_MORSELS = 16;

  /** Every task is sent the segments of a stage that is not exchanged. */
  private static final int REPEATED_SEGMENTS = 1024;

  private final List<StageBuilder> builders;
  private final QueryResources resources;
  private final RangeAlignment alignment;
  final int split;

  /** For each stage, its own work and that of the stages that run inside it. */
  private final double[] work;

  /** The same for the segments that they read. */
  private final int[] segments;

  StagePlacement(List<StageBuilder> builders, QueryResources resources) {
    this.builders = builders;
    this.resources = resources;
    alignment = new RangeAlignment(builders, resources.morselRows());
    work = new double[builders.size()];
    segments = new int[builders.size()];
    for (int stage = 0; stage < work.length; stage++) {
      work[alignment.hostOf(stage)] += builders.get(stage).work;
      segments[alignment.hostOf(stage)] += builders.get(stage).slices.size();
    }
    split = findSplit();
  }

  /** Whether so much work is done once on a cluster, and not by each executor that needs it. */
  static boolean isWorthExchanging(double work, QueryResources resources) {
    return resources.processes() > 1 && work > (double) REPEATED_MORSELS * resources.morselRows();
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
      int source = builder.source();
      if (before.rows <= most
          && before.rows * before.rowBytes <= resources.driverBytes()
          && (builder.ordered
              || resources.leastTasks(work[source], segments[source]) <= mostGathered(source))) {
        found = source;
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
    return stage < split
        && (isWorthExchanging(work[stage], resources)
            || (resources.processes() > 1 && segments[stage] > REPEATED_SEGMENTS));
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
                        mostTasks(stage)))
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

  /** Each executor would fetch the keys of a stage only for a runtime filter. */
  private boolean isTooLargeToFetch(int stage) {
    return isExchanged(stage)
        && !isHeld(stage)
        && builders.get(stage).rows > MemoryLimits.of(resources, 1).filterKeys();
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

  private int mostTasks(int stage) {
    if (stage != split && !isExchanged(stage)) {
      return 0;
    }
    int most =
        builders.get(stage).stopsEarly() ? resources.tasksPerStage() : QueryResources.MAX_TASKS;
    return stage == split && stage < builders.size() - 1
        ? Math.min(most, mostGathered(stage))
        : most;
  }

  /** How many tasks the driver can take a stage's rows from, since each may have every group. */
  private int mostGathered(int stage) {
    StageBuilder gathered = builders.get(stage);
    double rows =
        Math.max(
            GATHERED_ROWS * resources.tasksPerStage(),
            Math.min(work[stage] / READ_PER_GATHERED_ROW, MAX_SORTED_ROWS));
    double most =
        Math.min(
            rows / (gathered.rows + 1),
            resources.driverBytes() / (4 * gathered.rows * gathered.rowBytes + 1));
    return (int) Math.max(resources.parallelism(), most);
  }
}
