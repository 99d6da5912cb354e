package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Input;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.Statistics;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Cuts nodes into pipes, and passes the keys of each finished one into those that follow. */
final class Stager {
  private final Slots slots;
  private final Pipes pipes;
  private final int morselRows;
  private final IdentityHashMap<PlanNode, Integer> reused = new IdentityHashMap<>();

  Stager(Slots slots, Pipes pipes, int morselRows) {
    this.slots = slots;
    this.pipes = pipes;
    this.morselRows = morselRows;
  }

  /** Makes a stage that gives these columns of a node, and returns its number. */
  int stage(PlanNode node, List<Integer> outputs) {
    Demand demand = new Demand(Slots.of(outputs), List.of());
    return pipes.finish(pipe(node, demand), outputs, node, demand);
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
        yield pipes.read(stage, reuse.slots(), List.of());
      }
    };
  }

  private Pipe expand(PlanNode node, Step.Expand step, Demand demand) {
    BitSet needed = new BitSet();
    for (int output : Slots.list(slots.bases(demand.needed()))) {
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

  private Pipe join(PlanNode node, PlanNode.Join join, Demand demand) {
    PlanNode left = node.inputs().getFirst();
    PlanNode right = node.inputs().getLast();
    JoinHints hints = new JoinHints(join, slots);
    BitSet read = join.residual() == null ? new BitSet() : join.residual().columns();
    join.keys().forEach(key -> read.or(Slots.of(List.of(key.left(), key.right()))));
    Demand both = demand.with(hints.across(demand)).plus(read);
    Demand ofLeft = both.of(left, slots);
    Demand ofRight = both.of(right, slots);
    if (join.kind() == Relation.Join.Kind.LEFT_OUTER) {
      // The padding has NULL for a hoisted slot, which its function need not give for NULL. And a
      // hint would not remove rows, but turn them into padding.
      ofRight = new Demand(slots.bases(ofRight.needed()), List.of());
    }

    Pipe probe = null;
    if (hints.leftGoesFirst(ofLeft.rows(left, slots), ofRight.rows(right, slots), morselRows)) {
      Pipe first = pipe(left, ofLeft);
      int stage = pipes.finish(first, Slots.list(ofLeft.needed()), left, ofLeft);
      ofRight = ofRight.with(hints.fromLeft(first, stage));
      probe = pipes.read(stage, first.outputs, List.of());
      probe.rangeSlots.or(first.rangeSlots);
      probe.aligned.set(stage, !first.rangeSlots.isEmpty());
    }
    Pipe build = pipe(right, ofRight);
    int stage = pipes.finish(build, Slots.list(ofRight.needed()), right, ofRight);
    if (probe == null) {
      probe = pipe(left, ofLeft.with(hints.fromRight(build, stage)));
    }
    for (Step.Key key : hints.keys()) {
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
    if (!ranged.isEmpty() && pipe.scan != null && demand.rows(node, slots) > morselRows / 4.0) {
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
    int stage = pipes.finish(pipe, partial, node, demand);
    // Each thread holds its groups and then their copy, and so does the final phase.
    pipe.bytes *= 3;
    Pipe merge = keys.isEmpty() ? pipes.whole(stage) : pipes.read(stage, partial, newKeys);
    merge.steps.add(
        new Step.Group(
            Step.Phase.FINAL, newKeys, group.measures(), buffers, group.outputs(), enclosed));
    return merge;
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
    Step top = new Step.Top(order, sort.limit(), Slots.list(needed));
    pipe.steps.add(top);
    pipe.rangeSlots.clear();
    if (order.isEmpty() && pipe.steps.size() == 1) {
      pipe.work *= Math.min(1, (node.rows() + Batch.MAX_ROWS) / Math.max(1, node.input().rows()));
    }
    Pipe merge = pipes.whole(pipes.finish(pipe, Slots.list(needed), node, all));
    pipe.bytes *= 4;
    merge.steps.add(top);
    merge.ordered = true;
    // A step that keeps rows back must end its stage.
    Pipe sorted = pipes.whole(pipes.finish(merge, Slots.list(needed), node, all));
    sorted.ordered = true;
    return sorted;
  }
}
