package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.Page;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.Step;
import io.colstore.engine.physical.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operators of one stage, and of the stages that are local to it, for one thread. Its creator
 * closes it.
 */
public final class Pipeline implements AutoCloseable {
  /** Says which morsel a thread takes next. */
  public interface Morsels {
    /** One of so many morsels that has not been taken, or -1. */
    int take(int count);

    static Morsels of(Task.Portion portion) {
      AtomicInteger taken = new AtomicInteger();
      return count -> {
        long step = taken.getAndIncrement();
        return switch (portion) {
          case Task.Between(int from, int to) -> before(from + step, to);
          case Task.Share(int index, int tasks, boolean interleaved) ->
              interleaved
                  ? before(index + step * tasks, count)
                  : before((long) count * index / tasks + step, (long) count * (index + 1) / tasks);
        };
      };
    }

    private static int before(long morsel, long end) {
      return morsel < end ? (int) morsel : -1;
    }
  }

  private final OperatorContext outer;
  private final OperatorContext context;
  private final Morsels morsels;
  private final int stage;
  private final List<Operator> operators = new ArrayList<>();
  private final Map<Integer, Chain> chains = new HashMap<>();
  private final Map<Integer, StageResult> shared = new HashMap<>();
  private final Map<Integer, StageResult> local = new HashMap<>();
  private final Map<Integer, GrowingRows> localRows = new HashMap<>();
  private final MemoryReservation localReservation = new MemoryReservation();
  private int morsel = -1;

  /** The operators that have not been told that the morsels have ended, once those have. */
  private @Nullable Iterator<Operator> toEnd;

  private record Chain(SourceOperator first, List<Operator> all, Operator last) {
    /** The next batch of the morsel that has begun, or null at its end. */
    @Nullable Batch next() {
      Batch batch = last.next();
      while (batch == null && !last.isSatisfied() && first.beginNextPiece()) {
        batch = last.next();
      }
      return batch;
    }
  }

  Pipeline(int stage, OperatorContext outer, Morsels morsels) {
    this.stage = stage;
    this.outer = outer;
    this.morsels = morsels;
    context = outer.with(this::result);
    // While another thread finishes one of them, this one starts on the next.
    List<Integer> needs = sharedNeeds(stage).sorted().distinct().toList();
    needs.forEach(need -> outer.shared().help(need, outer.program(), outer.worker()));
    needs.forEach(this::result);
  }

  private Stage stage(int index) {
    return outer.program().stages().get(index);
  }

  private Stream<Integer> sharedNeeds(int index) {
    return stage(index).needs().stream()
        .flatMap(need -> stage(need).local() ? sharedNeeds(need) : Stream.of(need))
        .filter(need -> !outer.isFetched(need));
  }

  private Chain link(int index) {
    Stage linked = stage(index);
    SourceOperator first =
        switch (linked.input()) {
          case StageInput.Scan scan -> new ScanOperator(scan, linked.cuts(), context);
          case StageInput.Materialized materialized ->
              new ResultOperator(materialized, linked.cuts(), context);
          case StageInput.Given given -> new InputOperator(given, context);
          case StageInput.Union union ->
              new UnionOperator(
                  union,
                  union.branches().stream()
                      .map(branch -> new Pipeline(branch, outer, _ -> -1))
                      .toList(),
                  context);
        };
    Operator last = first;
    int start = operators.size();
    operators.add(first);
    for (Step step : linked.steps()) {
      last =
          switch (step) {
            case Step.Filter select -> new FilterOperator(last, select, context);
            case Step.Compute compute -> computing(last, compute.slot());
            case Step.Expand expand -> new ExpandOperator(last, expand, context);
            case Step.Unnest unnest -> new UnnestOperator(last, unnest, context);
            case Step.Window window -> new WindowOperator(last, window, context);
            case Step.Join probe -> join(last, probe, linked);
            case Step.Aggregate group -> new AggregateOperator(last, group, context);
            case Step.TopN top -> new TopNOperator(last, top, context);
          };
      operators.add(last);
    }
    if (first instanceof ScanOperator scan && last instanceof TopNOperator top) {
      scan.boundBy(top);
    }
    return new Chain(first, List.copyOf(operators.subList(start, operators.size())), last);
  }

  private Operator join(Operator input, Step.Join step, Stage of) {
    if (step.byPartition()) {
      return new PartitionJoinOperator(input, step, () -> morsel, context);
    }
    if (stage(step.stage()).local() || result(step.stage()).held() != null) {
      return new JoinOperator(
          input, step, () -> requireNonNull(result(step.stage()).held()), context);
    }
    boolean keepsMorsels =
        of.local()
            || of.steps().stream()
                .dropWhile(earlier -> !earlier.equals(step))
                .anyMatch(
                    later ->
                        (later instanceof Step.Aggregate group && !group.phase().isPartial())
                            || (later instanceof Step.Join join && stage(join.stage()).local()));
    return SpillingJoinOperator.ofWhole(input, step, keepsMorsels, context);
  }

  private static Operator computing(Operator input, int slot) {
    return () -> {
      Batch batch = input.next();
      if (batch != null) {
        batch.column(slot);
      }
      return batch;
    };
  }

  private StageResult result(int index) {
    if (!stage(index).local()) {
      return shared.computeIfAbsent(index, outer.results()::apply);
    }
    StageResult known = local.get(index);
    if (known != null) {
      return known;
    }
    Chain chain = chains.computeIfAbsent(index, this::link);
    GrowingRows rows =
        localRows.computeIfAbsent(index, _ -> new GrowingRows(outer.program().types(index)));
    rows.clear();
    chain.first.begin(morsel);
    for (Batch batch = chain.next(); batch != null; batch = chain.next()) {
      long before = rows.bytes();
      rows.add(batch, stage(index).outputs());
      localReservation.add(rows.bytes() - before);
    }
    var only =
        new PageList(
            outer.program().types(index), List.of(new Page.Decoded(rows.view(), rows.bytes())));
    StageResult result =
        new StageResult(outer.program(), index, List.of(only), outer.newStore(), localReservation);
    local.put(index, result);
    return result;
  }

  private Chain chain() {
    return chains.computeIfAbsent(stage, this::link);
  }

  int morsels() {
    return chain().first.morsels();
  }

  void begin(int next) {
    local.clear();
    localReservation.close();
    morsel = next;
    if (next >= 0) {
      chain().first.begin(next);
    }
  }

  /** The next batch of the morsel that has begun, or null at its end. */
  @Nullable Batch nextOfMorsel() {
    return chain().next();
  }

  /** The next batch of this thread's morsels, or null after the last, which ends its use. */
  public @Nullable Batch next() {
    Operator last = chain().last;
    while (true) {
      Batch batch = morsel < 0 && toEnd == null ? null : chain().next();
      if (batch != null) {
        return batch;
      }
      context.checkCancelled().run();
      if (toEnd == null) {
        begin(last.isSatisfied() ? -1 : morsels.take(morsels()));
        toEnd = morsel < 0 ? chain().all.iterator() : null;
      }
      if (toEnd != null && !endNext(toEnd)) {
        return null;
      }
    }
  }

  /** For a branch of a union that gets no more morsels: the next batch that was kept back. */
  @Nullable Batch nextKeptBack() {
    morsel = -1;
    return next();
  }

  /** Ends operators up to one that has kept rows back, and says whether there was one. */
  private static boolean endNext(Iterator<Operator> operators) {
    while (operators.hasNext()) {
      if (operators.next().end()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() {
    operators.forEach(Operator::close);
    localReservation.close();
    if (outer.fetched() != null) {
      outer.fetched().close();
    }
  }
}
