package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Join} whose build side is not held whole. It divides both sides by the hash of
 * their keys, and joins them one pair of partitions at a time. A pair that is still too large is
 * divided again. Where one key has most of its rows, each stretch of those is joined with all rows
 * of the other side in turn.
 */
final class SpillingJoinOperator implements Operator {
  /** {@code level} counts the divisions that it came from, or is -1 if one more would not help. */
  private record Pair(PageList probe, PageList build, int level) {}

  private final Operator input;
  private final Step.Join step;
  private final OperatorContext context;
  private final boolean keepsMorsels;
  private final long pieceBytes;
  private final Supplier<List<PageList>> builds;
  private final PageStore store;
  private final MemoryReservation reservation = new MemoryReservation();
  private final BatchEmitter probes;
  private final GrowingRows room;
  private final JoinOperator join;
  private final Deque<Pair> pending = new ArrayDeque<>();

  private List<PageList> partitions = List.of();

  /** The rows that have come and are not yet joined. */
  private @Nullable ResultCollector kept;

  /** The pair that is being joined, and the stretches of its build side that are left. */
  private @Nullable PageList probe;

  private Iterator<PageList> stretches = Collections.emptyIterator();
  private @Nullable BuildSide stretch;

  /** {@code builds} gives the partitions of the build side for the present morsel. */
  SpillingJoinOperator(
      Operator input,
      Step.Join step,
      boolean keepsMorsels,
      Supplier<List<PageList>> builds,
      OperatorContext context) {
    this.input = input;
    this.step = step;
    this.keepsMorsels = keepsMorsels;
    this.builds = builds;
    this.context = context;
    pieceBytes = context.program().limits().pieceBytes();
    store = context.newStore();
    probes = new BatchEmitter(step.carried(), context);
    room = new GrowingRows(context.types(step.carried()));
    join = new JoinOperator(probes::next, step, () -> requireNonNull(stretch), context);
  }

  /**
   * For a build side that has turned out too large. Unless it {@code keepsMorsels}, it keeps all
   * rows back until the last morsel has ended.
   */
  static Operator ofWhole(
      Operator input, Step.Join step, boolean keepsMorsels, OperatorContext context) {
    StageResult build = context.results().apply(step.stage());
    int count = build.all().piecesFor(context.program().limits().pieceBytes());
    List<PageList> partitions =
        build.divide(step.slots(), router(step, Step.Key::right, count, 1), context);
    return new SpillingJoinOperator(input, step, keepsMorsels, () -> partitions, context);
  }

  private static Router router(
      Step.Join step, Function<Step.Key, Integer> side, int count, int level) {
    // The rows may come from a morsel that was divided by the same keys.
    return Router.byHash(step.keys().stream().map(side).toList(), count, -level);
  }

  @Override
  public @Nullable Batch next() {
    Batch joined = nextJoined();
    if (joined != null || probe != null) {
      // After the last of them, the morsel ends.
      probe = joined == null ? null : probe;
      return joined;
    }
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      if (kept == null) {
        store.close();
        partitions = builds.get();
        kept =
            new ResultCollector(
                context.types(step.carried()),
                step.carried(),
                router(step, Step.Key::left, partitions.size(), 1),
                store);
      }
      kept.add(batch);
    }
    return keepsMorsels && end() ? next() : null;
  }

  @Override
  public boolean end() {
    if (kept != null) {
      add(kept.finish(), partitions, _ -> 2);
      kept = null;
    }
    return !pending.isEmpty();
  }

  private void add(List<PageList> probed, List<PageList> built, ToIntFunction<PageList> level) {
    for (int i = 0; i < probed.size(); i++) {
      if (probed.get(i).rows() > 0) {
        pending.push(new Pair(probed.get(i), built.get(i), level.applyAsInt(built.get(i))));
      }
    }
  }

  private @Nullable Batch nextJoined() {
    while (true) {
      Batch batch = stretch == null ? null : join.next();
      if (batch != null) {
        return batch;
      }
      stretch = null;
      reservation.close();
      boolean isFirst = !stretches.hasNext();
      if (isFirst && !beginPair()) {
        return null;
      }

      stretch =
          new BuildSide(
              stretches.next(), step.kind() == Relation.Join.Kind.LEFT_OUTER, reservation);
      join.beginPass(isFirst, !stretches.hasNext());
      probes.start(requireNonNull(probe).read(room));
    }
  }

  private boolean beginPair() {
    Pair pair = pending.poll();
    for (;
        pair != null && pair.level > 0 && pair.build.workingBytes() > pieceBytes;
        pair = pending.poll()) {
      divide(pair);
    }
    if (pair != null) {
      probe = pair.probe;
      stretches = pair.build.stretches(pieceBytes).iterator();
    }
    return pair != null;
  }

  private void divide(Pair pair) {
    int count = pair.build.piecesFor(pieceBytes);

    add(
        pair.probe.divide(
            step.carried(), router(step, Step.Key::left, count, pair.level), store, context),
        pair.build.divide(
            step.slots(), router(step, Step.Key::right, count, pair.level), store, context),
        part -> part.hasNearlyAllOf(pair.build) ? -1 : pair.level + 1);
  }

  @Override
  public void close() {
    reservation.close();
    store.close();
  }
}
