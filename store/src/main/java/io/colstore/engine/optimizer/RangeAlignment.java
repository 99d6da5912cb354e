package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Decides which stages are computed range by range. A stage is local if it is joined on the sort
 * key of both sides and all its readers follow one stage, their head. Such a family shares its
 * cuts, and holds only one range of rows at a time.
 */
final class RangeAlignment {
  private final List<StageBuilder> pipes;
  private final int morselRows;
  private final List<List<Integer>> readers = new ArrayList<>();
  private final int[] heads;

  /** The stages that read a result which is not local, so that their morsels cannot be ranges. */
  private final BitSet uncut = new BitSet();

  RangeAlignment(List<StageBuilder> pipes, int morselRows) {
    this.pipes = pipes;
    this.morselRows = morselRows;
    heads = new int[pipes.size()];
    for (int stage = 0; stage < pipes.size(); stage++) {
      readers.add(new ArrayList<>());
      for (int need : pipes.get(stage).needs()) {
        readers.get(need).add(stage);
      }
    }
    for (int before = -1; uncut.cardinality() > before; ) {
      before = uncut.cardinality();
      findHeads();
    }
  }

  private void findHeads() {
    for (int stage = pipes.size() - 1; stage >= 0; stage--) {
      heads[stage] = head(stage);
    }
    for (int stage = 0; stage < pipes.size(); stage++) {
      StageInput.Materialized held = pipes.get(stage).held;
      if (held != null && !isLocal(held.stage())) {
        uncut.set(stage);
      }
    }
  }

  private int head(int stage) {
    List<Integer> all = readers.get(stage);
    boolean local =
        !uncut.get(stage)
            && all.stream().anyMatch(reader -> pipes.get(reader).aligned.get(stage))
            && all.stream().allMatch(reader -> heads[reader] == heads[all.getFirst()])
            && all.stream().noneMatch(uncut::get)
            && (isLarge(stage) || all.stream().anyMatch(reader -> feeds(stage, reader)));
    return local ? heads[all.getFirst()] : stage;
  }

  private boolean feeds(int stage, int reader) {
    StageInput.Materialized held = pipes.get(reader).held;
    return held != null && held.stage() == stage;
  }

  private boolean isLarge(int stage) {
    StageBuilder pipe = pipes.get(stage);
    return pipe.held == null ? pipe.stored >= 2.0 * morselRows : isLarge(pipe.held.stage());
  }

  boolean isLocal(int stage) {
    return heads[stage] != stage;
  }

  int headOf(int stage) {
    return heads[stage];
  }

  List<Stage> stages() {
    Map<Integer, List<Long>> cuts = new HashMap<>();
    List<Stage> stages = new ArrayList<>();
    for (int stage = 0; stage < pipes.size(); stage++) {
      stages.add(
          pipes.get(stage).toStage(cuts.computeIfAbsent(heads[stage], this::cuts), isLocal(stage)));
    }
    return stages;
  }

  private List<Long> cuts(int head) {
    List<StageBuilder> family =
        IntStream.range(0, pipes.size())
            .filter(i -> heads[i] == head)
            .mapToObj(pipes::get)
            .toList();
    if (family.size() == 1 && !family.getFirst().mustCut) {
      return List.of();
    }
    StageBuilder largest = Collections.max(family, Comparator.comparingDouble(pipe -> pipe.stored));
    return requireNonNull(largest.scan).facts().cuts(largest.rangeField, 2 * morselRows);
  }
}
