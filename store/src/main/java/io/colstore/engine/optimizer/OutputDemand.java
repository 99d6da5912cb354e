package io.colstore.engine.optimizer;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What is wanted of a node.
 *
 * @param needed the slots that are read above it
 * @param candidates runtime filters on their way to a scan: rows that fail one do not matter
 */
record OutputDemand(BitSet needed, List<RuntimeFilterCandidate> candidates) {
  /**
   * Only rows matter whose slot holds a value that a column of a stage has.
   *
   * @param keys about how many values that is
   * @param strict whether it has passed an aggregate, which must see all of a group or none of it
   */
  record RuntimeFilterCandidate(int slot, int stage, int column, double keys, boolean strict) {
    RuntimeFilterCandidate at(int other) {
      return new RuntimeFilterCandidate(other, stage, column, keys, strict);
    }

    RuntimeFilterCandidate below(int key) {
      return new RuntimeFilterCandidate(key, stage, column, keys, true);
    }
  }

  OutputDemand plus(BitSet more) {
    return new OutputDemand(Slots.union(needed, more), candidates);
  }

  /** The part of this demand that a node can meet. */
  OutputDemand of(PlanNode node, Slots slots) {
    return new OutputDemand(
        slots.within(needed, node.slots()),
        candidates.stream()
            .filter(candidate -> node.slots().get(candidate.slot))
            .distinct()
            .toList());
  }

  OutputDemand with(List<RuntimeFilterCandidate> more) {
    return new OutputDemand(needed, Stream.concat(candidates.stream(), more.stream()).toList());
  }

  /**
   * About how many of a node's rows pass the runtime filters. Those from one stage are not
   * independent.
   */
  double rows(PlanNode node, Slots slots) {
    Map<Integer, Double> byStage = new HashMap<>();
    for (RuntimeFilterCandidate candidate : candidates) {
      double share = Math.min(1, candidate.keys / slots.domain(candidate.slot).distinct());
      byStage.merge(candidate.stage, share, Math::min);
    }
    return node.rows() * byStage.values().stream().reduce(1.0, (a, b) -> a * b);
  }
}
