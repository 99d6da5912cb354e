package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A stage in the making. */
final class StageBuilder {
  /** The table that it reads, or else null and its other input. */
  final PlanNode.@Nullable Scan scan;

  final @Nullable StageInput other;

  List<Slice> slices = List.of();
  final List<StageInput.RuntimeFilterSpec> runtimeFilters = new ArrayList<>();

  Step.@Nullable Order lead;
  boolean hasLargeDictionaries;
  int wholeParts;

  Partitioning partitioning = Partitioning.NONE;

  /** Whether it is partitioned only to give each thread some rows. */
  boolean spread;

  /** The union that it is a branch of, or -1. */
  int union = -1;

  final List<Step> steps = new ArrayList<>();
  List<Integer> outputs = List.of();

  /** The slots that equal the sort key by whose ranges its morsels could be cut. */
  final BitSet rangeSlots = new BitSet();

  int rangeField;

  /** The stages that it joins or reads range by range, if they turn out to be local. */
  final BitSet aligned = new BitSet();

  /** Whether a step relies on morsels being ranges. */
  boolean mustCut;

  /** Whether its rows are in an order that must be kept. */
  boolean ordered;

  /** About how many rows it looks at, and the same without the help of runtime filters. */
  double work;

  double stored;

  /** About how many rows it gives, and how many bytes those are unlikely to exceed. */
  double rows;

  double bytes;

  /** About how many bytes one of its rows takes. */
  double rowBytes;

  /** How many bytes one thread must hold at once, however its rows are divided. */
  double undividedBytes;

  /** Whether a join holds all its rows at once. */
  boolean isHeld;

  StageBuilder(PlanNode.Scan scan) {
    this.scan = scan;
    other = null;
  }

  StageBuilder(StageInput other) {
    scan = null;
    this.other = other;
  }

  /** The stage whose result is its input, or -1. */
  int source() {
    return other instanceof StageInput.Materialized materialized ? materialized.stage() : -1;
  }

  /** The stages whose results it reads. */
  List<Integer> needs() {
    return Stage.needs(source(), runtimeFilters, steps);
  }

  /** Whether it runs a user's code or reads an input, which the driver must not. */
  boolean needsTask() {
    return (other instanceof StageInput.Given given && given.inTasks())
        || steps.stream().anyMatch(StageBuilder::hasUserCode);
  }

  private static boolean hasUserCode(Step step) {
    return switch (step) {
      case Step.Compute _ -> true;
      case Step.Filter filter -> filter.condition().hasUserCode();
      case Step.Join join -> join.residual() != null && join.residual().hasUserCode();
      case Step.Aggregate group ->
          group.measures().stream()
              .map(each -> group.merges() ? each.with(List.of(), false, null) : each)
              .anyMatch(Measure::hasUserCode);
      case Step.Window window ->
          !window.hasKernels()
              || window.functions().stream()
                  .anyMatch(
                      each ->
                          each instanceof WindowFunction.Framed framed
                              && framed.measure().hasUserCode());
      case Step.Expand _, Step.Unnest _, Step.TopN _ -> false;
    };
  }

  /** Whether it ends in a limit that spares a thread most of what it has yet to read. */
  boolean stopsEarly() {
    return lead != null
        || (!steps.isEmpty() && steps.getLast() instanceof Step.TopN top && top.order().isEmpty());
  }

  /** Whether the order in which its rows come may show in its result. */
  boolean dependsOnOrder() {
    return partitioning instanceof Partitioning.ByRange
        || steps.stream()
            .anyMatch(
                step ->
                    step instanceof Step.Window
                        || (step instanceof Step.Aggregate group
                            && group.measures().stream().anyMatch(Measure::dependsOnOrder)));
  }

  /** The finished stage. */
  Stage toStage(List<Long> cuts, boolean local, Partitioning divided, int mostTasks) {
    StageInput input = scan != null ? input(scan, !cuts.isEmpty()) : requireNonNull(other);
    return new Stage(
        input, List.copyOf(steps), outputs, divided, cuts, local, mostTasks, work, rows);
  }

  private StageInput input(PlanNode.Scan table, boolean cut) {
    ScanEstimator estimator = table.estimator();
    Map<Integer, Field> fields = new HashMap<>();
    estimator.scan.predicate().fields().forEach(id -> fields.put(id, estimator.schema.field(id)));
    table.columns().values().forEach(field -> fields.put(field.id(), field));
    Set<Integer> tested = new HashSet<>(cut ? List.of(rangeField) : List.of());
    runtimeFilters.forEach(filter -> tested.add(filter.field()));
    int leadField = lead == null ? 0 : requireNonNull(table.columns().get(lead.slot())).id();
    if (lead != null) {
      tested.add(leadField);
    }
    List<StageInput.Part> parts = new ArrayList<>();
    for (Slice slice : slices) {
      LiveSegment segment = estimator.segment(slice);
      Map<Integer, FieldStatistics> statistics = new HashMap<>();
      if (segment != null) {
        tested.forEach(id -> statistics.put(id, segment.info().statistics(estimator.schema, id)));
      }
      parts.add(new StageInput.Part(slice, statistics));
    }
    if (lead != null) {
      parts.sort(bestFirst(leadField, lead.descending()));
    }
    return new StageInput.Scan(
        estimator.scan.name(),
        estimator.scan.storage(),
        parts,
        table.columns(),
        fields,
        List.copyOf(runtimeFilters),
        rangeField,
        lead,
        wholeParts);
  }

  private static Comparator<StageInput.Part> bestFirst(int field, boolean descending) {
    Comparator<Value.Scalar> order =
        descending ? Comparator.reverseOrder() : Comparator.naturalOrder();
    return Comparator.comparing(
        part -> {
          FieldStatistics known = part.statistics().get(field);
          return known == null ? null : descending ? known.max() : known.min();
        },
        Comparator.nullsFirst(order));
  }
}
