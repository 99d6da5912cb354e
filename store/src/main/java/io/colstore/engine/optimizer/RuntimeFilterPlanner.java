package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Scalars;
import java.util.ArrayList;
import java.util.List;

/** Decides which runtime filters the keys of one side of a join give to the other. */
final class RuntimeFilterPlanner {
  private final Relation.Join.Kind kind;
  private final Slots slots;
  private final List<Step.Key> keys;

  RuntimeFilterPlanner(PlanNode.Join join, Slots slots) {
    this.slots = slots;
    kind = join.kind();
    keys =
        join.keys().stream()
            .filter(key -> !key.nullSafe() && !Scalars.isFloating(slots.type(key.left())))
            .toList();
  }

  /**
   * The keys that can carry a runtime filter: those that match only stored values with the same
   * bits.
   */
  List<Step.Key> keys() {
    return keys;
  }

  private boolean dropsUnmatched() {
    return kind == Relation.Join.Kind.INNER || kind == Relation.Join.Kind.SEMI;
  }

  /**
   * The runtime filters of a demand on the join, for the slots that the keys make equal to theirs.
   */
  List<OutputDemand.RuntimeFilterCandidate> across(OutputDemand demand) {
    if (!dropsUnmatched()) {
      return List.of();
    }
    List<OutputDemand.RuntimeFilterCandidate> candidates = new ArrayList<>();
    for (OutputDemand.RuntimeFilterCandidate candidate : demand.candidates()) {
      for (Step.Key key : keys) {
        if (candidate.slot() == key.left() || candidate.slot() == key.right()) {
          candidates.add(candidate.at(candidate.slot() == key.left() ? key.right() : key.left()));
        }
      }
    }
    return candidates;
  }

  /**
   * Whether a join that must build its right side is better off with the left one computed first,
   * so that the right keeps only the rows that can match.
   */
  boolean leftGoesFirst(double leftRows, double rightRows, int morselRows) {
    return kind != Relation.Join.Kind.INNER
        && kind != Relation.Join.Kind.NULL_AWARE_ANTI
        && leftRows * 2 < rightRows
        && rightRows > morselRows / 4.0
        && keys.stream().anyMatch(key -> leftRows * 2 < slots.domain(key.right()).distinct());
  }

  /** For the right side, from the finished left one. */
  List<OutputDemand.RuntimeFilterCandidate> fromLeft(StageBuilder left, int stage) {
    return keys.stream().map(key -> candidate(left, stage, key.left(), key.right())).toList();
  }

  /** For the left side, from the finished right one. */
  List<OutputDemand.RuntimeFilterCandidate> fromRight(StageBuilder right, int stage) {
    return dropsUnmatched()
        ? keys.stream().map(key -> candidate(right, stage, key.right(), key.left())).toList()
        : List.of();
  }

  private OutputDemand.RuntimeFilterCandidate candidate(
      StageBuilder source, int stage, int from, int to) {
    double count = Math.min(source.rows, slots.domain(from).distinct());
    return new OutputDemand.RuntimeFilterCandidate(
        to, stage, source.outputs.indexOf(from), count, false);
  }
}
