package io.colstore.engine.runtime;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Runs the exchanged stages of a program, and fits the rest to the sizes that they have. */
final class AdaptiveProgram {
  /** To fetch so many keys and filter by them costs about as much as to exchange one row. */
  private static final int KEYS_PER_ROW = 4;

  private final QueryResources resources;
  private final Map<Integer, Shuffle.Sizes> sizes = new HashMap<>();
  private final Map<Integer, Shuffle.Running> running = new TreeMap<>();
  private StageProgram program;

  AdaptiveProgram(StageProgram program, QueryResources resources) {
    this.program = program;
    this.resources = resources;
  }

  /** The last tasks, once all that they fetch has been sent. */
  Execution runExchanges(Shuffle shuffle) {
    try {
      for (int stage = 0; stage < program.split(); stage++) {
        if (program.isExchanged(stage)) {
          awaitWhatDecides(stage);
          if (program.sourcesOf(program.split(), _ -> false).contains(stage)) {
            running.put(stage, shuffle.start(execution(stage)));
          }
        }
      }
      List.copyOf(running.keySet()).forEach(this::await);
    } finally {
      running.values().forEach(Shuffle.Running::cancel);
    }
    return execution(program.split());
  }

  /** Waits for what a stage reads, and for the other side of a join that it may become part of. */
  private void awaitWhatDecides(int stage) {
    Set<Integer> deciding = program.sourcesOf(stage, _ -> false);
    for (Stage reader : program.stages()) {
      Step.Join join = reader.joinByPartition();
      if (join != null && reader.source() == stage) {
        deciding.add(join.stage());
      }
    }
    deciding.stream().filter(running::containsKey).forEach(this::await);
  }

  private void await(int stage) {
    Shuffle.Sizes sent = requireNonNull(running.get(stage)).await();
    running.remove(stage);
    sizes.put(stage, sent);
    holdIfSmall(stage, sent.rows());
    dropFiltersIfLarge(stage, sent.rows());
  }

  private Execution execution(int stage) {
    return new Execution(
        program, stage, new TaskPlanner(program, resources, sizes).plan(stage), resources);
  }

  /** A join's left side need not be exchanged if every executor can fetch all of the right one. */
  private void holdIfSmall(int build, long rows) {
    program =
        program.with(
            (index, stage) -> {
              Step.Join join = stage.joinByPartition();
              return join != null
                      && join.stage() == build
                      && rows <= join.mostHeldRows()
                      && program.isExchanged(stage.source())
                      && runsInOwnTasks(index)
                  ? fused(program.stages().get(stage.source()), join, stage)
                  : stage;
            });
  }

  private boolean runsInOwnTasks(int stage) {
    List<Stage> stages = program.stages();
    return stages.get(stage).mostTasks() > 0
        || IntStream.range(stage, stages.size())
            .anyMatch(
                union -> stages.get(union).branches().contains(stage) && runsInOwnTasks(union));
  }

  private static Stage fused(Stage left, Step.Join join, Stage joining) {
    List<Step> steps = new ArrayList<>(left.steps());
    steps.add(join.held());
    steps.addAll(joining.steps().subList(1, joining.steps().size()));
    return new Stage(
        left.input(),
        steps,
        joining.outputs(),
        joining.partitioning(),
        left.cuts(),
        false,
        joining.mostTasks(),
        left.work(),
        joining.rows());
  }

  /** Every executor fetches the keys of a runtime filter, which must cost less than the scan. */
  private void dropFiltersIfLarge(int source, long rows) {
    if (!program.joinsHolding(source).isEmpty()
        || rows <= StageInput.RuntimeFilterSpec.MAX_STRINGS) {
      return;
    }
    Set<Integer> sent = program.keyColumns(source);
    program =
        program.with(
            (_, stage) -> {
              if (!(stage.input() instanceof StageInput.Scan scan)) {
                return stage;
              }
              long scanned = scan.parts().stream().mapToLong(part -> part.slice().rows()).sum();
              boolean pays =
                  rows
                      <= Math.min(
                          program.limits().filterKeys(),
                          KEYS_PER_ROW * scanned / resources.processes());
              var kept =
                  scan.runtimeFilters().stream()
                      .filter(
                          each ->
                              each.stage() != source
                                  || (pays
                                      && rows <= each.weakAbove()
                                      && sent.contains(each.column())))
                      .toList();
              return stage.with(scan.with(scan.parts(), kept), stage.cuts());
            });
  }
}
