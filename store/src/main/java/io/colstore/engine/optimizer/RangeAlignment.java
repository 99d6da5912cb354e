package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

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
 * key of both sides and all its readers follow one stage, their head. These stages share their
 * cuts, and hold only one range of rows at a time.
 */
final class RangeAlignment {
  private final List<StageBuilder> builders;
  private final int morselRows;
  private final List<List<Integer>> readers = new ArrayList<>();
  private final int[] heads;
  private final Map<Integer, List<Long>> cuts = new HashMap<>();

  /** The stages that read a result which is not local, so that their morsels cannot be ranges. */
  private final BitSet uncut = new BitSet();

  RangeAlignment(List<StageBuilder> builders, int morselRows) {
    this.builders = builders;
    this.morselRows = morselRows;
    heads = new int[builders.size()];
    for (int stage = 0; stage < builders.size(); stage++) {
      readers.add(new ArrayList<>());
      for (int need : builders.get(stage).needs()) {
        readers.get(need).add(stage);
      }
    }
    for (int before = -1; uncut.cardinality() > before; ) {
      before = uncut.cardinality();
      findHeads();
    }
  }

  private void findHeads() {
    for (int stage = builders.size() - 1; stage >= 0; stage--) {
      heads[stage] = head(stage);
    }
    for (int stage = 0; stage < builders.size(); stage++) {
      int source = builders.get(stage).source();
      if (source >= 0 && !isLocal(source)) {
        uncut.set(stage);
      }
    }
  }

  private int head(int stage) {
    List<Integer> all = readers.get(stage);
    boolean local =
        !uncut.get(stage)
            && all.stream().anyMatch(reader -> builders.get(reader).aligned.get(stage))
            && all.stream().allMatch(reader -> heads[reader] == heads[all.getFirst()])
            && all.stream().noneMatch(uncut::get)
            && (isLarge(stage)
                || all.stream().anyMatch(reader -> builders.get(reader).source() == stage));
    return local ? heads[all.getFirst()] : stage;
  }

  private boolean isLarge(int stage) {
    StageBuilder builder = builders.get(stage);
    return builder.source() < 0 ? builder.stored >= 2.0 * morselRows : isLarge(builder.source());
  }

  boolean isLocal(int stage) {
    return heads[stage] != stage;
  }

  /** The stage in whose morsels a stage runs: itself, unless it is local or a branch. */
  int hostOf(int stage) {
    int union = builders.get(heads[stage]).union;
    return union < 0 ? heads[stage] : hostOf(union);
  }

  /** The cuts of a stage's morsels, or none. */
  List<Long> cutsOf(int stage) {
    return cuts.computeIfAbsent(heads[stage], this::cuts);
  }

  List<Integer> readers(int stage) {
    return readers.get(stage);
  }

  private List<Long> cuts(int head) {
    List<StageBuilder> aligned =
        IntStream.range(0, builders.size())
            .filter(i -> heads[i] == head)
            .mapToObj(builders::get)
            .toList();
    if (aligned.size() == 1 && !aligned.getFirst().mustCut) {
      return List.of();
    }
    StageBuilder largest =
        Collections.max(aligned, Comparator.comparingDouble(builder -> builder.stored));
    return requireNonNull(largest.scan).estimator().cuts(largest.rangeField, 2 * morselRows);
  }
}
