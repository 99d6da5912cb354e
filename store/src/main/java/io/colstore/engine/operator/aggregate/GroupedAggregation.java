package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.logical.MeasureStatistics;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The groups and measures of a {@link Step.Aggregate}, for one thread. */
public final class GroupedAggregation {
  /** The measures that share a filter, whose arguments are computed together. */
  private record Share(
      @Nullable ExpressionEvaluator filter,
      List<Integer> measures,
      ExpressionEvaluator arguments,
      Batch chosen) {}

  private static final int MAX_EXPECTED_PARTIAL = 1 << 16;

  private final Step.Aggregate step;
  private final List<Share> shares = new ArrayList<>();
  private final int[] groupOf = new int[Batch.MAX_ROWS];
  private final VectorBuffer chosenRows = new VectorBuffer();
  private final VectorBuffer chosenGroups = new VectorBuffer();
  private final GroupTable groups;

  /** Whether the groups were handed out, and are to be forgotten when more come. */
  private boolean drained;

  private List<Accumulator> accumulators = List.of();
  private long[] rows = {};

  /** How many groups the last morsel had, which is a good guess for the next. */
  private int lastGroups;

  public GroupedAggregation(List<Expression> slots, Step.Aggregate step) {

    this.step = step;
    Map<Optional<Expression>, List<Integer>> byFilter = new LinkedHashMap<>();
    for (int i = 0; !step.merges() && i < step.measures().size(); i++) {
      Optional<Expression> filter = Optional.ofNullable(step.measures().get(i).filter());
      byFilter.computeIfAbsent(filter, _ -> new ArrayList<>()).add(i);
    }
    byFilter.forEach(
        (filter, measures) -> {
          List<Expression> arguments =
              measures.stream().flatMap(i -> step.measures().get(i).arguments().stream()).toList();
          shares.add(
              new Share(
                  filter.isPresent() ? ExpressionEvaluator.of(filter.get()) : null,
                  measures,
                  ExpressionEvaluator.of(arguments),
                  new Batch(slots)));
        });
    // In the final phase a group has about one row from each thread.
    groups = new GroupTable(slots, step.keys(), step.phase() != Step.Phase.FINAL);
    restart();
  }

  private void restart() {

    accumulators =
        step.measures().stream().map(each -> Accumulator.of(each, step.merges())).toList();
    rows = new long[0];
  }

  /** About how much memory it holds. */
  public long bytes() {
    long bytes = groups.bytes() + (long) rows.length * Long.BYTES;
    for (Accumulator accumulator : accumulators) {
      bytes += accumulator.bytes();
    }
    return bytes;
  }

  private void makeRoom(int expected) {
    if (groups.size() > rows.length) {
      rows = Arrays.copyOf(rows, Math.max(expected, groups.size() + groups.size() / 2));
      accumulators.forEach(accumulator -> accumulator.grow(rows.length));
    }
  }

  public void add(Batch batch) {
    forgetDrained();
    groups.assign(batch, groupOf);
    makeRoom(lastGroups + lastGroups / 8);
    fold(batch, groups.size() == 1);
  }

  private void fold(Batch batch, boolean single) {
    int count = batch.size();
    if (single) {
      rows[0] += count;
    } else {
      countRows(groupOf, count, rows);
    }
    if (step.merges()) {
      Iterator<Integer> buffers = step.buffers().iterator();
      for (int i = 0; i < accumulators.size(); i++) {
        List<Vector> own = new ArrayList<>();
        step.measures().get(i).buffers().forEach(_ -> own.add(batch.column(buffers.next())));
        accumulators.get(i).merge(own, groupOf, count, single);
      }
    }
    for (Share share : shares) {
      if (share.filter == null) {
        add(share, batch, groupOf, single);
      } else {
        addChosen(share, share.filter, batch, single);
      }
    }
  }

  private static void countRows(int[] groups, int count, long[] rows) {
    for (int i = 0; i < count; i++) {
      rows[groups[i]]++;
    }
  }

  private void addChosen(Share share, ExpressionEvaluator filter, Batch batch, boolean single) {
    int[] chosen = chosenRows.ints(batch.size());
    int count = filter.select(batch::column, batch.size(), chosen);
    int[] theirs = chosenGroups.ints(count);
    for (int i = 0; i < count; i++) {
      theirs[i] = groupOf[chosen[i]];
    }
    for (int measure : share.measures) {
      accumulators.get(measure).count(groupOf, batch.size(), -1);
      accumulators.get(measure).count(theirs, count, 1);
    }
    if (count > 0) {
      add(share, share.chosen.select(batch, chosen, count), theirs, single);
    }
  }

  private void add(Share share, Batch batch, int[] theirs, boolean single) {
    List<Vector> arguments =
        Arrays.asList(share.arguments.evaluateAll(batch::column, batch.size()));
    int next = 0;
    for (int measure : share.measures) {
      int from = next;
      next += step.measures().get(measure).arguments().size();
      accumulators.get(measure).add(arguments.subList(from, next), theirs, batch.size(), single);
    }
  }

  /** Whether hardly a row of the batch just added belongs to the older half of the groups. */
  public boolean hasMovedOn(int count) {
    int half = groups.size() / 2;
    int old = 0;
    for (int i = 0; i < count; i++) {
      old += (groupOf[i] - half) >>> 31;
    }
    return old < count / 64;
  }

  public int size() {
    return groups.size();
  }

  /**
   * The partial results of a batch, with a group for each row. No other groups may be there. The
   * keys are the batch's own.
   */
  public MaterializedRows rowByRow(Batch batch) {
    Arrays.setAll(groupOf, row -> row);
    rows = new long[batch.size()];
    accumulators.forEach(accumulator -> accumulator.grow(rows.length));
    fold(batch, false);
    return finish(List.of(batch.keys(step.keys())), batch.size());
  }

  /** Adds rows to the only group, from what {@link MeasureStatistics#of} gave. */
  public void add(List<FieldStatistics> summary) {
    makeRoom(1);
    for (int i = 0; i < summary.size(); i++) {
      ((BasicAccumulator) accumulators.get(i)).add(summary.get(i));
    }
  }

  /**
   * Hands out the groups so far, in the layout of the step's outputs, and starts again. They are
   * valid until more are added.
   */
  public MaterializedRows drain() {
    forgetDrained();
    makeRoom(1);
    MaterializedRows all = finish(groups.columns(), groups.size());
    lastGroups =
        Math.min(
            groups.size(), step.phase().isPartial() ? MAX_EXPECTED_PARTIAL : Integer.MAX_VALUE);
    drained = true;
    return all;
  }

  private MaterializedRows finish(List<Vector> keys, int size) {
    List<Vector> columns = new ArrayList<>(keys);
    for (Accumulator accumulator : accumulators) {
      columns.addAll(accumulator.finish(rows, size, step.phase().isPartial()));
    }
    restart();
    return new MaterializedRows(columns, size);
  }

  private void forgetDrained() {
    if (drained) {
      groups.clear();
      drained = false;
    }
  }
}
