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
 * @param hints rows that fail one of these do not matter
 */
record OutputDemand(BitSet needed, List<RuntimeFilterCandidate> hints) {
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
    return new OutputDemand(Slots.union(needed, more), hints);
  }

  /** The part of this demand that a node can meet. */
  OutputDemand of(PlanNode node, Slots slots) {
    return new OutputDemand(
        slots.within(needed, node.slots()),
        hints.stream().filter(hint -> node.slots().get(hint.slot)).distinct().toList());
  }

  OutputDemand with(List<RuntimeFilterCandidate> more) {
    return new OutputDemand(needed, Stream.concat(hints.stream(), more.stream()).toList());
  }

  /** About how many of a node's rows pass the hints. Those from one stage are not independent. */
  double rows(PlanNode node, Slots slots) {
    Map<Integer, Double> byStage = new HashMap<>();
    for (RuntimeFilterCandidate hint : hints) {
      double share = Math.min(1, hint.keys / slots.domain(hint.slot).distinct());
      byStage.merge(hint.stage, share, Math::min);
    }
    return node.rows() * byStage.values().stream().reduce(1.0, (a, b) -> a * b);
  }
}
