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
record Demand(BitSet needed, List<Hint> hints) {
  /**
   * Only rows matter whose slot holds a value that a column of a stage has.
   *
   * @param keys about how many values that is
   * @param strict whether it has passed an aggregate, which must see all of a group or none of it
   */
  record Hint(int slot, int stage, int column, double keys, boolean strict) {
    Hint at(int other) {
      return new Hint(other, stage, column, keys, strict);
    }

    Hint below(int key) {
      return new Hint(key, stage, column, keys, true);
    }
  }

  Demand plus(BitSet more) {
    return new Demand(Slots.union(needed, more), hints);
  }

  /** The part of this demand that a node can meet. */
  Demand of(PlanNode node, Slots slots) {
    return new Demand(
        slots.within(needed, node.slots()),
        hints.stream().filter(hint -> node.slots().get(hint.slot)).distinct().toList());
  }

  Demand with(List<Hint> more) {
    return new Demand(needed, Stream.concat(hints.stream(), more.stream()).toList());
  }

  /** About how many of a node's rows pass the hints. Those from one stage are not independent. */
  double rows(PlanNode node, Slots slots) {
    Map<Integer, Double> byStage = new HashMap<>();
    for (Hint hint : hints) {
      double share = Math.min(1, hint.keys / slots.domain(hint.slot).distinct());
      byStage.merge(hint.stage, share, Math::min);
    }
    return node.rows() * byStage.values().stream().reduce(1.0, (a, b) -> a * b);
  }
}
