package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Inputs of inner joins whose order is still open, with the equalities and the conditions among
 * them. Nothing here can fail, so no order changes which errors are raised.
 */
final class JoinGraph {
  /** A factor that outweighs any difference in rows. */
  private static final double LAST = 1e40;

  /** A condition, the share of rows that pass it, and the slot if it only rules out its NULLs. */
  private record Condition(Expression test, double share, int notNull) {}

  private final Slots slots;
  private final List<PlanNode> inputs = new ArrayList<>();
  private final List<Step.Key> equalities = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();

  /** The slot of each column of the relation. */
  List<Integer> columns;

  JoinGraph(Slots slots, PlanNode input, List<Integer> columns) {
    this.slots = slots;
    this.columns = columns;
    inputs.add(input);
  }

  /** An expression over the relation's columns as one over slots. */
  Expression bind(Expression expression) {
    return slots.hoist(expression.remap(columns::get));
  }

  /**
   * The same for an expression that all rows reach. A function of one string that can fail is not
   * hoisted, so it gets a slot here, to be tried for each dictionary entry.
   */
  Expression bindAlways(Expression expression) {
    BitSet read = expression.columns();
    boolean ofOneString =
        read.cardinality() == 1
            && slots.type(columns.get(read.nextSetBit(0))) == Type.Primitive.STRING;
    return ofOneString && expression.canFail() ? column(expression) : bind(expression);
  }

  /** An expression over the relation's columns as a plain slot. */
  Expression column(Expression expression) {
    return new Expression.Column(define(expression), expression.type());
  }

  /** The slot of an expression over the relation's columns. */
  int define(Expression expression) {
    Expression bound = bind(expression);
    if (bound instanceof Expression.Column column && slots.base(column.index()) == column.index()) {
      return column.index();
    }
    // A hoisted slot is computed anew above an outer join, and this one must not be.
    int slot = slots.computed(bound);
    int owner = bound.canFail() ? -1 : owner(bound.columns());
    if (owner < 0) {
      close();
      owner = 0;
    }
    inputs.set(owner, inputs.get(owner).compute(slot));
    return slot;
  }

  private int owner(BitSet needed) {
    return IntStream.range(0, inputs.size())
        .filter(i -> slots.covers(inputs.get(i).slots(), needed))
        .findFirst()
        .orElse(-1);
  }

  void filter(Expression condition) {
    for (Expression part : ExpressionRewrites.conjuncts(condition).toList()) {
      if (part.canFail()) {
        Expression test = bindAlways(part);
        inputs.set(0, close().select(test, ExpressionRewrites.share(part)));
      } else {
        int notNull = ExpressionRewrites.notNullColumn(part);
        conditions.add(
            new Condition(
                bind(part),
                ExpressionRewrites.share(part),
                notNull < 0 ? -1 : columns.get(notNull)));
      }
    }
  }

  void join(JoinGraph other, List<Step.Key> keys) {
    inputs.addAll(other.inputs);
    conditions.addAll(other.conditions);
    equalities.addAll(other.equalities);
    equalities.addAll(keys);
    columns = Stream.concat(columns.stream(), other.columns.stream()).toList();
  }

  /** Orders the joins, always taking next the one with the smallest result, into one input. */
  PlanNode close() {
    Classes equal = new Classes();
    equalities.stream().filter(key -> !key.nullSafe()).forEach(equal::join);
    Classes applied = new Classes();
    // The join on a key drops its NULLs anyway.
    conditions.removeIf(condition -> equal.has(condition.notNull));
    inputs.replaceAll(this::selected);
    while (inputs.size() > 1) {
      PlanNode best = null;
      for (int i = 0; i < inputs.size(); i++) {
        for (int j = 0; j < i; j++) {
          PlanNode joined = joined(inputs.get(i), inputs.get(j), equal, applied);
          best = best == null || cost(joined) < cost(best) ? joined : best;
        }
      }
      PlanNode next = requireNonNull(best);
      ((PlanNode.Join) next.op())
          .keys().stream().filter(key -> !key.nullSafe()).forEach(applied::join);
      inputs.removeIf(input -> next.inputs().stream().anyMatch(side -> isSame(side, input)));
      inputs.add(selected(next));
    }
    equalities.clear();
    return inputs.getFirst();
  }

  @SuppressWarnings("ReferenceEquality") // Two inputs with no columns may be equal.
  private static boolean isSame(PlanNode one, PlanNode other) {
    return one == other;
  }

  /** A join without keys comes last, unless it brings a single row to a condition that needs it. */
  private double cost(PlanNode join) {
    double rows = join.rows() + join.inputs().getLast().rows();
    boolean useful =
        !((PlanNode.Join) join.op()).keys().isEmpty()
            || (join.inputs().getLast().most() <= 1
                && conditions.stream()
                    .anyMatch(each -> slots.covers(join.slots(), each.test.columns())));
    return useful ? rows : rows * LAST;
  }

  private PlanNode selected(PlanNode input) {
    PlanNode node = input;
    for (Iterator<Condition> each = conditions.iterator(); each.hasNext(); ) {
      Condition condition = each.next();
      if (slots.covers(node.slots(), condition.test.columns())) {
        node = node.select(condition.test, condition.share);
        each.remove();
      }
    }
    return node;
  }

  private PlanNode joined(PlanNode one, PlanNode other, Classes equal, Classes applied) {
    PlanNode probe = one.rows() >= other.rows() ? one : other;
    PlanNode build = one.rows() >= other.rows() ? other : one;
    List<Step.Key> keys = new ArrayList<>();
    Classes implied = applied.copy();
    for (int left : equal.members(probe.slots())) {
      for (int right : equal.members(build.slots())) {
        if (equal.areJoined(left, right) && !implied.areJoined(left, right)) {
          keys.add(new Step.Key(left, right, false));
          implied.join(keys.getLast());
        }
      }
    }
    for (Step.Key key : equalities) {
      for (Step.Key turned :
          List.of(key, new Step.Key(/* left= */ key.right(), /* right= */ key.left(), true))) {
        if (key.nullSafe()
            && probe.slots().get(turned.left())
            && build.slots().get(turned.right())) {
          keys.add(turned);
        }
      }
    }
    return probe.join(build, new PlanNode.Join(Relation.Join.Kind.INNER, keys, null, -1), slots);
  }

  /** Classes of slots that are equal. */
  private static final class Classes {
    private final Map<Integer, Integer> leaders = new TreeMap<>();

    void join(Step.Key key) {
      int kept = leaders.computeIfAbsent(key.left(), slot -> slot);
      int gone = leaders.computeIfAbsent(key.right(), slot -> slot);
      leaders.replaceAll((_, leader) -> leader == gone ? kept : leader);
    }

    boolean has(int slot) {
      return leaders.containsKey(slot);
    }

    boolean areJoined(int one, int other) {
      return leaders.getOrDefault(one, one).equals(leaders.getOrDefault(other, other));
    }

    List<Integer> members(BitSet among) {
      return leaders.keySet().stream().filter(among::get).toList();
    }

    Classes copy() {
      Classes copy = new Classes();
      copy.leaders.putAll(leaders);
      return copy;
    }
  }
}
