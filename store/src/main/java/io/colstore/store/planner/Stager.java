package io.colstore.store.planner;

import static java.util.Objects.requireNonNull;

import io.colstore.store.batch.Batch;
import io.colstore.store.expression.Expression;
import io.colstore.store.predicate.Statistics;
import io.colstore.store.relation.Measure;
import io.colstore.store.relation.Relation;
import io.colstore.store.stage.Input;
import io.colstore.store.stage.Step;
import io.colstore.store.type.Scalars;
import io.colstore.store.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Cuts nodes into pipes, and passes the keys of each finished one into those that follow. */
final class Stager {
  /** Estimates may be too low by this factor before a query runs out of memory. */
  private static final double MARGIN = 3;

  /** What an index or a group's state takes for each row, roughly. */
  private static final double OVERHEAD_BYTES = 12;

  private static final int MAX_SHARES = 16;

  final List<Pipe> stages = new ArrayList<>();
  private final Slots slots;
  private final Map<Integer, Supplier<Double>> widths;
  private final int parallelism;
  private final int morselRows;
  private final IdentityHashMap<PlanNode, Integer> reused = new IdentityHashMap<>();

  Stager(Slots slots, Map<Integer, Supplier<Double>> widths, int parallelism, int morselRows) {
    this.slots = slots;
    this.widths = widths;
    this.parallelism = parallelism;
    this.morselRows = morselRows;
  }

  /** Makes a stage that gives these columns of a node, and returns its number. */
  int stage(PlanNode node, List<Integer> outputs) {
    Demand demand = new Demand(Slots.of(outputs), List.of());
    return finish(pipe(node, demand), outputs, node, demand);
  }

  private int finish(Pipe pipe, List<Integer> outputs, PlanNode node, Demand demand) {
    pipe.outputs = outputs;
    pipe.rows = rows(node, demand);
    double width = OVERHEAD_BYTES;
    for (int slot : outputs) {
      boolean isLong = slots.type(slot).layout() == Type.Layout.LONG;
      width += isLong ? Long.BYTES : widths.getOrDefault(slot, () -> 32.0).get();
    }
    pipe.bytes = Math.min(node.most(), pipe.rows * MARGIN) * width;
    stages.add(pipe);
    return stages.size() - 1;
  }

  private double rows(PlanNode node, Demand demand) {
    return node.rows() * demand.share(slots);
  }

  private static List<Integer> list(BitSet slots) {
    return slots.stream().boxed().toList();
  }

  private Pipe pipe(PlanNode node, Demand demand) {
    return switch (node.op()) {
      case PlanNode.Scan scan -> scan(scan, demand);
      case PlanNode.Select(Expression condition) -> {
        Pipe pipe = pipe(node.input(), demand.plus(condition.columns()));
        pipe.steps.add(new Step.Select(condition));
        yield pipe;
      }
      case PlanNode.Compute(int slot) -> {
        BitSet inputs =
            demand.needed().get(slot) ? slots.definitions().get(slot).columns() : new BitSet();
        yield pipe(node.input(), demand.plus(inputs).of(node.input(), slots));
      }
      case PlanNode.Expand(Step.Expand step) -> expand(node, step, demand);
      case PlanNode.Join join -> join(node, join, demand);
      case PlanNode.Group group -> group(node, group, demand);
      case PlanNode.Sort sort -> sort(node, sort, demand);
      case PlanNode.Reuse reuse -> {
        Integer stage = reused.get(node.input());
        if (stage == null) {
          stage = stage(node.input(), reuse.original());
          reused.put(node.input(), stage);
        }
        yield read(stage, reuse.slots(), List.of());
      }
    };
  }

  private Pipe expand(PlanNode node, Step.Expand step, Demand demand) {
    BitSet needed = new BitSet();
    for (int output : list(slots.bases(demand.needed()))) {
      step.sources().forEach(sources -> needed.set(sources.get(step.outputs().indexOf(output))));
    }
    Pipe pipe = pipe(node.input(), new Demand(needed, List.of()));
    pipe.steps.add(step);
    pipe.rangeSlots.clear();
    return pipe;
  }

  private Pipe scan(PlanNode.Scan scan, Demand demand) {
    ScanFacts facts = scan.facts();
    Pipe pipe = new Pipe();
    pipe.scan = scan;
    pipe.slices = facts.slices;
    pipe.stored = facts.work(facts.slices, false);
    pipe.work = pipe.stored;
    for (Demand.Hint hint : demand.hints()) {
      int field = requireNonNull(scan.columns().get(hint.slot())).id();
      pipe.sieves.add(new Input.Sieve(field, hint.stage(), hint.column(), hint.strict()));
      if (facts.isSearchable(field)) {
        double rowsPerKey = Batch.MAX_ROWS + facts.rows / facts.distinct(field);
        pipe.work = Math.min(pipe.work, (hint.keys() + 1) * rowsPerKey);
      }
    }
    scan.columns()
        .forEach(
            (slot, field) -> {
              if (facts.canCut(field, morselRows)) {
                pipe.rangeSlots.set(slot);
                pipe.rangeField = field.id();
              }
            });
    return pipe;
  }

  /** A pipe over a stage's result, shared out by the given slots or else by any that suit. */
  private Pipe read(int stage, List<Integer> columns, List<Integer> keys) {
    // A floating-point sum may differ from one JVM to the next; a key does not.
    List<Integer> by =
        keys.isEmpty()
            ? columns.stream().filter(slot -> !Scalars.isFloating(slots.type(slot))).toList()
            : keys;
    List<Integer> cheap =
        by.stream().filter(slot -> slots.type(slot).layout() == Type.Layout.LONG).limit(3).toList();
    double rows = stages.get(stage).rows;
    int shares = by.isEmpty() || rows < morselRows / 4.0 ? 1 : Math.min(parallelism, MAX_SHARES);
    Pipe pipe = new Pipe();
    pipe.held =
        new Input.Held(stage, columns, slots.distinct(cheap) > 8.0 * shares ? cheap : by, shares);
    pipe.work = rows;
    return pipe;
  }

  private Pipe join(PlanNode node, PlanNode.Join join, Demand demand) {
    PlanNode left = node.inputs().getFirst();
    PlanNode right = node.inputs().getLast();
    boolean dropsUnmatched =
        join.kind() == Relation.Join.Kind.INNER || join.kind() == Relation.Join.Kind.SEMI;
    List<Step.Key> sievable = join.keys().stream().filter(this::isSievable).toList();
    BitSet read = join.residual() == null ? new BitSet() : join.residual().columns();
    join.keys().forEach(key -> read.or(Slots.of(List.of(key.left(), key.right()))));
    Demand both = dropsUnmatched ? demand.with(across(demand, sievable)) : demand;
    Demand ofLeft = both.plus(read).of(left, slots);
    Demand ofRight = both.plus(read).of(right, slots);
    if (join.kind() == Relation.Join.Kind.LEFT_OUTER) {
      // The padding has NULL for a hoisted slot, which its function need not give for NULL. And a
      // hint would not remove rows, but turn them into padding.
      ofRight = new Demand(slots.bases(ofRight.needed()), List.of());
    }

    Pipe probe = null;
    if (leftGoesFirst(join, sievable, rows(left, ofLeft), rows(right, ofRight))) {
      Pipe first = pipe(left, ofLeft);
      int stage = finish(first, list(ofLeft.needed()), left, ofLeft);
      ofRight = ofRight.with(hints(stage, sievable, Step.Key::left, Step.Key::right));
      probe = read(stage, first.outputs, List.of());
      probe.rangeSlots.or(first.rangeSlots);
      probe.aligned.set(stage, !first.rangeSlots.isEmpty());
    }
    Pipe build = pipe(right, ofRight);
    int stage = finish(build, list(ofRight.needed()), right, ofRight);
    if (probe == null) {
      List<Step.Key> back = dropsUnmatched ? sievable : List.of();
      probe = pipe(left, ofLeft.with(hints(stage, back, Step.Key::right, Step.Key::left)));
    }
    for (Step.Key key : sievable) {
      if (probe.rangeSlots.get(key.left()) && join.kind() != Relation.Join.Kind.NULL_AWARE_ANTI) {
        if (build.rangeSlots.get(key.right())) {
          probe.aligned.set(stage);
        }
        if (join.kind() == Relation.Join.Kind.INNER) {
          probe.rangeSlots.set(key.right());
        }
      }
    }
    probe.steps.add(
        new Step.Probe(
            join.kind(), stage, build.outputs, join.keys(), join.residual(), join.mark()));
    return probe;
  }

  private boolean isSievable(Step.Key key) {
    return !key.nullSafe() && !Scalars.isFloating(slots.type(key.left()));
  }

  /** The same hints for the slots that the keys make equal. */
  private static List<Demand.Hint> across(Demand demand, List<Step.Key> keys) {
    List<Demand.Hint> hints = new ArrayList<>();
    for (Demand.Hint hint : demand.hints()) {
      for (Step.Key key : keys) {
        if (hint.slot() == key.left() || hint.slot() == key.right()) {
          hints.add(hint.at(hint.slot() == key.left() ? key.right() : key.left()));
        }
      }
    }
    return hints;
  }

  /**
   * Whether a join that must build its right side is better off with the left one computed first,
   * so that the right keeps only the rows that can match.
   */
  private boolean leftGoesFirst(
      PlanNode.Join join, List<Step.Key> keys, double left, double right) {
    return join.kind() != Relation.Join.Kind.INNER
        && join.kind() != Relation.Join.Kind.NULL_AWARE_ANTI
        && left * 2 < right
        && right > morselRows / 4.0
        && keys.stream().anyMatch(key -> left * 2 < slots.domain(key.right()).distinct());
  }

  private List<Demand.Hint> hints(
      int stage,
      List<Step.Key> keys,
      Function<Step.Key, Integer> from,
      Function<Step.Key, Integer> to) {
    Pipe source = stages.get(stage);
    List<Demand.Hint> hints = new ArrayList<>();
    for (Step.Key key : keys) {
      int slot = from.apply(key);
      double count = Math.min(source.rows, slots.domain(slot).distinct());
      hints.add(new Demand.Hint(to.apply(key), stage, source.outputs.indexOf(slot), count, false));
    }
    return hints;
  }

  private Pipe group(PlanNode node, PlanNode.Group group, Demand demand) {
    List<Integer> keys = group.keys();
    List<Integer> newKeys = List.copyOf(group.outputs().subList(0, keys.size()));
    BitSet needed = Slots.of(keys);
    for (Measure measure : group.measures()) {
      Stream.of(measure.argument(), measure.filter())
          .filter(Objects::nonNull)
          .forEach(expression -> needed.or(expression.columns()));
    }
    List<Demand.Hint> hints =
        demand.hints().stream()
            .filter(hint -> newKeys.contains(hint.slot()))
            .map(hint -> hint.below(keys.get(newKeys.indexOf(hint.slot()))))
            .toList();
    Pipe pipe = pipe(node.input(), new Demand(needed, hints));
    List<Statistics> enclosed = Enclosure.take(pipe, group);
    Function<Step.Phase, Step> toOutputs =
        phase ->
            new Step.Group(phase, keys, group.measures(), List.of(), group.outputs(), List.of());

    List<Integer> ranged = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (pipe.rangeSlots.get(keys.get(i))) {
        ranged.add(newKeys.get(i));
      }
    }
    pipe.rangeSlots.clear();
    if (group.partial()) {
      pipe.steps.add(toOutputs.apply(Step.Phase.PARTIAL));
      return pipe;
    }
    if (!ranged.isEmpty() && pipe.scan != null && rows(node, demand) > morselRows / 4.0) {
      pipe.steps.add(toOutputs.apply(Step.Phase.COMPLETE));
      pipe.mustCut = true;
      pipe.rangeSlots.or(Slots.of(ranged));
      return pipe;
    }

    List<Integer> buffers = new ArrayList<>();
    for (Measure measure : group.measures()) {
      Slots.Domain domain = slots.domain(group.outputs().getLast());
      measure.buffers().forEach(type -> buffers.add(slots.provided("partial", type, () -> domain)));
    }
    List<Integer> partial = Stream.concat(newKeys.stream(), buffers.stream()).toList();
    pipe.steps.add(
        new Step.Group(Step.Phase.PARTIAL, keys, group.measures(), List.of(), partial, List.of()));
    int stage = finish(pipe, partial, node, demand);
    // Each thread holds its groups and then their copy, and so does the final phase.
    pipe.bytes *= 3;
    Pipe merge = keys.isEmpty() ? whole(stage) : read(stage, partial, newKeys);
    merge.steps.add(
        new Step.Group(
            Step.Phase.FINAL, newKeys, group.measures(), buffers, group.outputs(), enclosed));
    return merge;
  }

  private Pipe whole(int stage) {
    Pipe pipe = new Pipe();
    pipe.held = new Input.Held(stage, stages.get(stage).outputs, List.of(), 1);
    pipe.work = stages.get(stage).rows;
    return pipe;
  }

  private Pipe sort(PlanNode node, PlanNode.Sort sort, Demand demand) {
    List<Step.Order> order = new ArrayList<>(sort.order());
    if (sort.repeatable()) {
      demand.needed().stream().forEach(slot -> order.add(new Step.Order(slot, false, true)));
    }
    BitSet needed =
        Slots.union(demand.needed(), Slots.of(order.stream().map(Step.Order::slot).toList()));
    Demand all = new Demand(needed, List.of());
    Pipe pipe = pipe(node.input(), all);
    if (!order.isEmpty()
        && pipe.scan != null
        && pipe.scan.columns().containsKey(order.getFirst().slot())) {
      pipe.lead = order.getFirst();
    }
    Step top = new Step.Top(order, sort.limit(), list(needed));
    pipe.steps.add(top);
    pipe.rangeSlots.clear();
    if (order.isEmpty() && pipe.steps.size() == 1) {
      pipe.work *= Math.min(1, (node.rows() + Batch.MAX_ROWS) / Math.max(1, node.input().rows()));
    }
    Pipe merge = whole(finish(pipe, list(needed), node, all));
    pipe.bytes *= 4;
    merge.steps.add(top);
    merge.ordered = true;
    // A step that keeps rows back must end its stage.
    Pipe sorted = whole(finish(merge, list(needed), node, all));
    sorted.ordered = true;
    return sorted;
  }
}
