package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The columns of a program, with what is known of their values. */
final class Slots {
  /**
   * Where values come from.
   *
   * @param table the same for columns of the same scan or aggregate
   * @param rows how many rows that has, unfiltered
   * @param distinct how many different values those have
   */
  record Domain(int table, double rows, double distinct) {}

  /** The guess for a string or a wide decimal that is computed. */
  private static final double UNKNOWN_WIDTH = 32;

  private final List<Expression> definitions = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final List<Supplier<Domain>> estimators = new ArrayList<>();
  private final Map<Integer, Domain> domains = new HashMap<>();
  private final Map<Integer, Supplier<Double>> widths = new HashMap<>();
  private final BitSet buffers = new BitSet();
  private final BitSet scanned = new BitSet();
  private final Map<Expression, Integer> hoisted = new HashMap<>();
  private final BitSet isHoisted = new BitSet();

  List<Expression> definitions() {
    return definitions;
  }

  /** The number that the next slot gets. */
  int next() {
    return definitions.size();
  }

  Type type(int slot) {
    return definitions.get(slot).type();
  }

  String name(int slot) {
    return names.get(slot);
  }

  boolean isConstant(int slot) {
    return definitions.get(slot) instanceof Expression.Literal;
  }

  /** A slot that a stage provides. */
  int provided(String name, Type type, Supplier<Domain> domain) {
    return add(new Expression.Column(next(), type), name, domain);
  }

  /** A slot that a stage provides, whose values are like those of another. */
  int like(int other, Supplier<Domain> domain) {
    widths.put(next(), () -> width(other));
    return provided(name(other), type(other), domain);
  }

  /** A slot for each buffer of some measures. None is ever a key. */
  List<Integer> buffers(List<Measure> measures) {
    List<Integer> made =
        measures.stream()
            .flatMap(measure -> measure.buffers().stream())
            .map(type -> provided("partial", type, () -> new Domain(-1, Double.MAX_VALUE, 1)))
            .toList();
    made.forEach(buffers::set);
    return made;
  }

  /**
   * Whether rows can be divided by a slot. A buffer's value depends on which thread had which rows.
   */
  boolean canDivideBy(int slot) {
    return type(slot).layout() != Type.Layout.NESTED && !buffers.get(slot);
  }

  int scanned(Field field, Supplier<Domain> domain, Supplier<Double> width) {
    scanned.set(next());
    widths.put(next(), width);
    return provided(field.name(), field.type(), domain);
  }

  /** A slot that is computed from others. */
  int computed(Expression expression) {
    return add(expression, expression.text(this::name), () -> domain(expression));
  }

  private int add(Expression definition, String name, Supplier<Domain> domain) {
    int longest = 60;
    definitions.add(definition);
    names.add(name.length() > longest ? name.substring(0, longest) + "..." : name);
    estimators.add(domain);
    return next() - 1;
  }

  /**
   * Gives each function of one stored string a slot of its own. It can then be computed for each
   * dictionary entry, and a build side can hold its result in place of the string.
   */
  Expression hoist(Expression expression) {
    if (!(expression instanceof Call call)) {
      return expression;
    }
    BitSet columns = call.columns();
    int first = columns.nextSetBit(0);
    if (columns.cardinality() == 1
        && scanned.get(first)
        && type(first) == Type.Primitive.STRING
        && !call.canFail()) {
      int slot = hoisted.computeIfAbsent(call, this::computed);
      isHoisted.set(slot);
      return new Expression.Column(slot, call.type());
    }
    List<Expression> children = call.children().stream().map(this::hoist).toList();
    return new Call(call.function(), children, call.type(), call.mode(), call.origin());
  }

  /** The slot itself, or for one that was hoisted, the string that it is computed from. */
  int base(int slot) {
    return isHoisted.get(slot) ? definitions.get(slot).columns().nextSetBit(0) : slot;
  }

  BitSet bases(BitSet slots) {
    return of(slots.stream().map(this::base).boxed().toList());
  }

  /** Those of some slots that can be had from others. */
  BitSet within(BitSet slots, BitSet available) {
    return of(slots.stream().filter(slot -> available.get(base(slot))).boxed().toList());
  }

  boolean covers(BitSet available, BitSet slots) {
    return slots.stream().allMatch(slot -> available.get(base(slot)));
  }

  static BitSet of(Collection<Integer> slots) {
    BitSet set = new BitSet();
    slots.forEach(set::set);
    return set;
  }

  static List<Integer> list(BitSet slots) {
    return slots.stream().boxed().toList();
  }

  static BitSet union(BitSet left, BitSet right) {
    BitSet both = (BitSet) left.clone();
    both.or(right);
    return both;
  }

  /** About how many bytes a value takes. */
  double width(int slot) {
    return type(slot).layout() == Type.Layout.LONG
        ? Long.BYTES
        : widths.getOrDefault(slot, () -> UNKNOWN_WIDTH).get();
  }

  Domain domain(int slot) {
    Domain domain = domains.get(slot);
    if (domain == null) {
      domain = estimators.get(slot).get();
      domains.put(slot, domain);
    }
    return domain;
  }

  private Domain domain(Expression expression) {
    List<Integer> inputs = list(expression.columns());
    double distinct = expression.type() == Type.Primitive.BOOLEAN ? 2 : distinct(inputs);
    if (inputs.size() != 1) {
      return new Domain(-1, Double.MAX_VALUE, distinct);
    }
    // Parts of dates and of strings are much coarser than those are.
    Type input = type(inputs.getFirst());
    boolean coarser =
        input == Type.Primitive.STRING
            || input == Type.Primitive.DATE
            || input == Type.Primitive.TIMESTAMP;
    Domain of = domain(inputs.getFirst());
    return new Domain(of.table, of.rows, coarser ? Math.ceil(Math.sqrt(distinct)) : distinct);
  }

  /** About how many combinations of values some slots can have. */
  double distinct(List<Integer> slots) {
    Map<Integer, Double> byTable = new HashMap<>();
    for (int slot : slots) {
      Domain domain = domain(slot);
      byTable.merge(domain.table, domain.distinct, (a, b) -> Math.min(domain.rows, a * b));
    }
    return Math.clamp(byTable.values().stream().reduce(1.0, (a, b) -> a * b), 1, 1e30);
  }

  /**
   * About how many different keys the two sides of a join have between them. Where one side has
   * fewer, the rows that a filter leaves of the other are taken to be among those, as when people
   * choose from a calendar the days on which they have sales.
   */
  double joinDomain(List<Step.Key> keys, PlanNode left, PlanNode right) {
    double product = 1;
    double largest = 1;
    for (Step.Key key : keys) {
      double ofLeft = domain(key.left()).distinct;
      double ofRight = domain(key.right()).distinct;
      double distinct =
          Math.max(
              Math.min(ofLeft, ofRight),
              Math.max(Math.min(ofLeft, left.rows()), Math.min(ofRight, right.rows())));
      product *= distinct;
      largest = Math.max(largest, distinct);
    }
    // The columns of a composite key are seldom independent.
    double fewer = Math.min(left.most(), right.most());
    return Math.max(largest, Math.min(product, fewer));
  }
}
