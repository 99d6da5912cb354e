package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.BooleanLogic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Conditional;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.AggregateFunction;
import io.colstore.engine.logical.Measure;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The first argument of the row whose second one, its rank, is the greatest or the least: MAX_BY or
 * MIN_BY. With a constant rank it is FIRST or LAST. A row with no rank is passed over.
 *
 * @param rank a type of the long layout
 * @param laterWins among rows of equal rank
 */
public record ValueByRank(String name, Type type, Type rank, boolean least, boolean laterWins)
    implements AggregateFunction {
  /** FIRST or LAST. */
  public static Measure firstOrLast(Expression value, boolean ignoreNulls, boolean last) {
    Type type = Type.Primitive.INT;
    Expression rank = new Expression.Literal(new Value.OfLong(0), type);
    if (ignoreNulls) {
      Expression present = Call.of(BooleanLogic.IS_NOT_NULL, Type.Primitive.BOOLEAN, value);
      rank = Call.of(Conditional.CASE, type, present, rank, new Expression.Literal(null, type));
    }
    return Measure.of(
        new ValueByRank(last ? "last" : "first", value.type(), type, false, last),
        List.of(value, rank));
  }

  @Override
  public List<Type> buffers() {
    return List.of(type, rank);
  }

  @Override
  public States states() {
    return new Winners(this);
  }

  private static final class Winners implements States {
    private final ValueByRank function;
    private final VectorBuffer comparable = new VectorBuffer();
    private final VectorBuffer newRows = new VectorBuffer();

    /** A NULL, and then each value that has been a winner since the last compaction. */
    private Vector values;

    private long valueBytes;

    /** For each group its place in {@link #values}, or 0, or while a batch is added ~its row. */
    private int[] winners = {};

    private long[] ranks = {};

    Winners(ValueByRank function) {
      this.function = function;
      values = Vector.of(function.type);
      values.appendNull();
    }

    @Override
    public void grow(int capacity) {
      winners = Arrays.copyOf(winners, capacity);
      ranks = Arrays.copyOf(ranks, capacity);
    }

    @Override
    public void add(StructVector arguments, int[] groups) {
      LongVector given = (LongVector) comparable.comparable(arguments.child(1), function.rank);
      long flip = function.least ? -1 : 0;
      int[] rows = newRows.ints(arguments.size());
      int changed = 0;
      for (int row = 0; row < arguments.size(); row++) {
        int group = groups[row];
        long rank = given.getLong(row);
        if (!given.isNull(row)
            && (winners[group] == 0
                || (rank == ranks[group]
                    ? function.laterWins
                    : (rank ^ flip) > (ranks[group] ^ flip)))) {
          rows[changed] = group;
          changed += winners[group] >= 0 ? 1 : 0;
          winners[group] = ~row;
          ranks[group] = rank;
        }
      }
      int before = values.size();
      for (int i = 0; i < changed; i++) {
        int group = rows[i];
        rows[i] = ~winners[group];
        winners[group] = before + i;
      }
      values.append(arguments.child(0), RowSelection.at(rows, changed));
      valueBytes += values.bytes(before, values.size());
      MaterializedRows.checkRoom(values, 0);
      if (values.size() > 2L * winners.length + Batch.MAX_ROWS) {
        compact();
      }
    }

    private void compact() {
      Vector kept = values.emptyLike();
      kept.appendNull();
      kept.append(values, RowSelection.at(winners));
      Arrays.setAll(winners, group -> winners[group] == 0 ? 0 : group + 1);
      values = kept;
      valueBytes = kept.bytes();
    }

    @Override
    public void merge(StructVector buffers, int[] groups) {
      add(buffers, groups);
    }

    @Override
    public List<Vector> buffers(int groups) {
      Vector best = new LongVector(ranks, groups);
      IntStream.range(0, groups).filter(group -> winners[group] == 0).forEach(best::setNull);
      return List.of(results(groups), best);
    }

    @Override
    public Vector results(int groups) {
      return new VectorBuffer().gather(values, RowSelection.at(winners, groups));
    }

    @Override
    public long bytes() {
      return valueBytes + (long) winners.length * (Integer.BYTES + Long.BYTES);
    }
  }
}
