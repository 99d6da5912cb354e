package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.hash.JoinHashTable;
import io.colstore.engine.operator.hash.KeyCache;
import io.colstore.engine.operator.hash.KeyIndex;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Join}.
 *
 * <p>The build side is the finished result of another stage. Each batch is looked up in its index,
 * then gives its matching pairs, and last the rows that follow from having a match or none:
 *
 * <pre>
 * build side (7, x) (9, y) (7, z)      batch of keys 7, 8
 *
 *              pairs           then
 * INNER        (7, x) (7, z)
 * LEFT_OUTER   (7, x) (7, z)   (8, NULL)
 * SEMI                         7
 * ANTI                         8
 * EXISTENCE                    (7, true) (8, false)
 * </pre>
 */
final class JoinOperator implements Operator {
  /** It has a cache only if a key is a string, since numbers are looked up as fast without. */
  private record Side(
      BuildSide rows, JoinHashTable index, @Nullable KeyCache cache, ColumnSource columns) {}

  private final Operator input;
  private final Step.Join step;
  private final OperatorContext context;
  private final Supplier<BuildSide> builds;
  private final List<Integer> probeKeys;
  private final @Nullable ExpressionEvaluator residual;
  private final boolean givesPairs;
  private final ColumnSource marks;
  private final JoinMatches pairs = new JoinMatches();
  private final KeyIndex.Scratch scratch = new KeyIndex.Scratch();
  private final Batch joined;
  private final Batch output;
  private final int[] chosen = new int[Batch.MAX_ROWS];

  /** 1 for each row of the present batch that has a match, and 0 for the others. */
  private final int[] matched = new int[Batch.MAX_ROWS];

  /** What the build side of a NOT IN means for every row. */
  private final boolean dropsNullKeys;

  private final boolean dropsAll;

  /** Where the build side comes in several passes: the rows that have a match, and those seen. */
  private @Nullable BitSet matchedBefore;

  private int seen;
  private boolean isLastPass = true;
  private @Nullable Side side;
  private @Nullable Batch batch;

  /** {@code builds} gives the build side for the present batch. */
  JoinOperator(
      Operator input, Step.Join step, Supplier<BuildSide> builds, OperatorContext context) {
    this.builds = builds;
    StageResult notIn =
        step.kind() == Relation.Join.Kind.NULL_AWARE_ANTI
            ? context.results().apply(step.stage())
            : null;
    dropsNullKeys = notIn != null && notIn.rows() > 0;
    dropsAll = notIn != null && notIn.hasNull(step.slots().indexOf(step.keys().getFirst().right()));
    this.input = input;
    this.step = step;
    this.context = context;
    probeKeys = step.keys().stream().map(Step.Key::left).toList();
    residual = step.residual() == null ? null : ExpressionEvaluator.of(step.residual());
    givesPairs =
        step.kind() == Relation.Join.Kind.INNER || step.kind() == Relation.Join.Kind.LEFT_OUTER;
    marks =
        new MaterializedRows(List.of(new LongVector(new long[] {0, 1}, 2)), 2)
            .as(List.of(step.mark()));
    joined = context.newBatch();
    output = context.newBatch();
  }

  /** Says that the input starts over, for one of the parts of a build side. */
  void beginPass(boolean first, boolean last) {
    if (first) {
      matchedBefore = last ? null : new BitSet();
    }
    isLastPass = last;
    seen = 0;
  }

  @Override
  public @Nullable Batch next() {
    while (true) {
      if (batch == null) {
        batch = input.next();
        if (batch == null) {
          return null;
        }
        look(batch, side());
      }
      Batch probed = batch;
      Batch out;
      if (pairs.hasNext()) {
        context.checkCancelled().run();
        out = nextPairs(probed, requireNonNull(side));
      } else {
        batch = null;
        addEarlierMatches(probed.size());
        out = isLastPass ? conclude(probed, requireNonNull(side)) : null;
      }
      if (out != null && out.size() > 0) {
        return out;
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // A local stage has a new result for each morsel.
  private Side side() {
    BuildSide result = builds.get();
    if (side == null || side.rows != result) {
      List<Integer> columns =
          step.keys().stream().map(key -> step.slots().indexOf(key.right())).toList();
      boolean nullSafe = step.keys().stream().anyMatch(Step.Key::nullSafe);
      List<Expression> slots = context.program().slots();
      boolean hasString =
          probeKeys.stream().anyMatch(key -> slots.get(key).type().layout() == Type.Layout.BYTES);
      side =
          new Side(
              result,
              result.index(columns, nullSafe, givesPairs || residual != null),
              hasString ? new KeyCache(slots, probeKeys) : null,
              result.rows().as(step.slots()));
    }
    return side;
  }

  private void look(Batch probed, Side build) {
    int count = probed.size();
    int[] numbers = pairs.numbers;
    if (build.cache == null) {
      find(build.index, probed.keys(probeKeys), count, numbers);
    } else {
      build.cache.number(
          probed, numbers, (keys, rows, found) -> find(build.index, keys, rows, found));
    }
    pairs.start(givesPairs || residual != null ? count : 0, givesPairs);
    if (residual != null) {
      Arrays.fill(matched, 0, count, 0);
    } else if (step.kind() != Relation.Join.Kind.INNER) {
      for (int i = 0; i < count; i++) {
        matched[i] = ~numbers[i] >>> 31;
      }
    }
    if (dropsNullKeys) {
      Vector key = probed.column(probeKeys.getFirst());
      for (int i = 0; i < count; i++) {
        matched[i] |= dropsAll || key.isNull(i) ? 1 : 0;
      }
    }
  }

  private void find(JoinHashTable index, Vector[] keys, int count, int[] numbers) {
    index.find(keys, count, numbers, scratch);
    for (int i = 0; i < keys.length; i++) {
      if (!step.keys().get(i).nullSafe()) {
        JoinHashTable.dropNulls(keys[i], count, numbers);
      }
    }
  }

  private @Nullable Batch nextPairs(Batch probed, Side build) {
    int count = pairs.next(build.index, matched);
    if (count == 0) {
      return null;
    }
    boolean oneEach = build.index.isUnique() && count == probed.size();
    RowSelection left = oneEach ? RowSelection.range(0, count) : RowSelection.at(pairs.left, count);
    joined.join(probed, left, build.columns, RowSelection.at(pairs.right, count));
    if (residual == null) {
      return joined;
    }
    int kept = residual.select(joined::column, count, chosen);
    for (int i = 0; i < kept; i++) {
      matched[pairs.left[chosen[i]]] = 1;
    }
    return givesPairs ? output.select(joined, chosen, kept) : null;
  }

  private void addEarlierMatches(int count) {
    for (int i = 0; matchedBefore != null && i < count; i++, seen++) {
      matched[i] |= matchedBefore.get(seen) ? 1 : 0;
      if (matched[i] != 0) {
        matchedBefore.set(seen);
      }
    }
  }

  /** The rows that follow from whether each row has a match. */
  private @Nullable Batch conclude(Batch probed, Side build) {
    int size = probed.size();
    return switch (step.kind()) {
      case INNER, FULL_OUTER -> null;
      case EXISTENCE ->
          output.join(probed, RowSelection.range(0, size), marks, RowSelection.at(matched, size));
      case SEMI, ANTI, NULL_AWARE_ANTI -> {
        int count = choose(size, step.kind() == Relation.Join.Kind.SEMI ? 0 : 1);
        yield count == size ? probed : output.select(probed, chosen, count);
      }
      case LEFT_OUTER -> {
        int count = choose(size, 1);
        Arrays.fill(pairs.right, 0, count, build.rows.rows().rows());
        yield joined.join(
            probed,
            RowSelection.at(chosen, count),
            build.columns,
            RowSelection.at(pairs.right, count));
      }
    };
  }

  private int choose(int size, int flip) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      chosen[count] = i;
      count += matched[i] ^ flip;
    }
    return count;
  }
}
