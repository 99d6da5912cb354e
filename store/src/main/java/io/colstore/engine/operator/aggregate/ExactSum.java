package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Adds integers or decimals. A group's total is {@code carries * 2^64 + sums}, both signed, so the
 * common case is one addition and a branch that is never taken.
 */
final class ExactSum implements AggregateState {
  /** Stands in {@link #carries} for a total that has left 128 bits. */
  private static final long LOST = Long.MIN_VALUE;

  /** Up to so many groups, neighbors often share one, and each addition would wait for the last. */
  private static final int FEW_GROUPS = 64;

  private static final int LANES = 4;

  private final Type type;
  private final WideDecimals wide = new WideDecimals();
  private long[] sums = {};
  private long[] carries = {};
  private long[] lanes = {};

  /** A sum of this type: BIGINT or a decimal. */
  ExactSum(Type type) {
    this.type = type;
  }

  @Override
  public void grow(int capacity) {
    sums = Arrays.copyOf(sums, capacity);
    carries = Arrays.copyOf(carries, capacity);
  }

  @Override
  public void takeInPrevious(int group) {
    add(group, sums[group - 1]);
    if (carries[group - 1] == LOST) {
      lose(group);
    } else {
      carry(group, carries[group - 1]);
    }
  }

  @Override
  public void add(Vector values, int[] groups, int count, boolean single) {
    if (values instanceof LongVector longs) {
      if (sums.length > FEW_GROUPS || !cannotWrap(longs.values(), count)) {
        addEach(longs.values(), groups, count);
      } else if (single) {
        add(0, sum(longs.values(), count));
      } else {
        addInLanes(longs.values(), groups, count);
      }
      return;
    }
    wide.load(values, count);
    for (int i = 0; i < count; i++) {
      long low = wide.low()[i];
      carry(groups[i], wide.high()[i] - (low >> 63));
      add(groups[i], low);
    }
  }

  /** Whether no sum of some of a batch's values leaves the range of a long. */
  private static boolean cannotWrap(long[] values, int count) {
    long magnitudes = 0;
    for (int i = 0; i < count; i++) {
      magnitudes |= values[i] ^ values[i] >> 63;
    }
    return magnitudes < Long.MAX_VALUE / Batch.MAX_ROWS;
  }

  private static long sum(long[] values, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += values[i];
    }
    return sum;
  }

  /** Rows take turns among several subtotals of their group. */
  private void addInLanes(long[] values, int[] groups, int count) {
    if (lanes.length == 0) {
      lanes = new long[FEW_GROUPS * LANES];
    }
    spread(values, groups, count, lanes);
    for (int group = 0; group < sums.length; group++) {
      long total = 0;
      for (int lane = 0; lane < LANES; lane++) {
        total += lanes[lane * FEW_GROUPS + group];
        lanes[lane * FEW_GROUPS + group] = 0;
      }
      add(group, total);
    }
  }

  private static void spread(long[] values, int[] groups, int count, long[] lanes) {
    int i = 0;
    for (; i < count - (LANES - 1); i += LANES) {
      lanes[groups[i]] += values[i];
      lanes[groups[i + 1] + FEW_GROUPS] += values[i + 1];
      lanes[groups[i + 2] + 2 * FEW_GROUPS] += values[i + 2];
      lanes[groups[i + 3] + 3 * FEW_GROUPS] += values[i + 3];
    }
    for (; i < count; i++) {
      lanes[groups[i]] += values[i];
    }
  }

  private void addEach(long[] values, int[] groups, int count) {
    for (int i = 0; i < count; i++) {
      add(groups[i], values[i]);
    }
  }

  private void add(int group, long value) {
    long before = sums[group];
    long after = before + value;
    sums[group] = after;
    if (((before ^ after) & (value ^ after)) < 0) {
      carry(group, value < 0 ? -1 : 1);
    }
  }

  private void carry(int group, long amount) {
    long before = carries[group];
    long after = before + amount;
    carries[group] = before == LOST || ((before ^ after) & (amount ^ after)) < 0 ? LOST : after;
  }

  /** Notes that a partial result of this group overflowed. */
  void lose(int group) {
    carries[group] = LOST;
  }

  /** Whether some total has left the range of a long. */
  boolean hasCarries(int groups) {
    long any = 0;
    for (int group = 0; group < groups; group++) {
      any |= carries[group];
    }
    return any != 0;
  }

  /** Integers wrap, and decimals that overflow are NULL. */
  @Override
  public Vector values(int groups) {
    if (!(type instanceof Type.Decimal decimal)
        || (type.layout() == Type.Layout.BYTES && !hasCarries(groups))) {
      return new LongVector(sums, groups);
    }
    if (!hasCarries(groups) && allBelow(groups, Math.powExact(10L, decimal.precision()))) {
      return new LongVector(sums, groups);
    }
    return decimals(decimal, groups, this::total);
  }

  /** The totals over their counts, rounded half up; NULL on overflow, and 0 where the count is. */
  Vector averages(long[] counts, int groups, Type.Decimal result) {
    long factor = Math.powExact(10L, result.scale() - ((Type.Decimal) type).scale());
    if (hasCarries(groups) || !allBelow(groups, Long.MAX_VALUE / 2 / factor)) {
      return decimals(
          result,
          groups,
          group -> {
            BigInteger total = total(group);
            return total == null
                ? null
                : average(total, Math.max(1, counts[group]), result).unscaledValue();
          });
    }
    for (int group = 0; group < groups; group++) {
      long count = Math.max(1, counts[group]);
      long scaled = sums[group] * factor;
      sums[group] = Long.signum(scaled) * ((Math.abs(scaled) + count / 2) / count);
    }
    return new LongVector(sums, groups);
  }

  /** One group's average, however many digits it has, or null if its total has too many. */
  @Nullable BigDecimal average(int group, long count, Type.Decimal result) {
    BigInteger total = total(group);
    return total == null || !fits(total, limit((Type.Decimal) type))
        ? null
        : average(total, count, result);
  }

  private BigDecimal average(BigInteger total, long count, Type.Decimal result) {
    return new BigDecimal(total, ((Type.Decimal) type).scale())
        .divide(BigDecimal.valueOf(count), result.scale(), RoundingMode.HALF_UP);
  }

  private boolean allBelow(int groups, long limit) {
    boolean below = true;
    for (int group = 0; group < groups; group++) {
      below &= sums[group] < limit && sums[group] > -limit;
    }
    return below;
  }

  private @Nullable BigInteger total(int group) {
    return carries[group] == LOST
        ? null
        : BigInteger.valueOf(carries[group])
            .shiftLeft(Long.SIZE)
            .add(BigInteger.valueOf(sums[group]));
  }

  private static Vector decimals(
      Type.Decimal type, int groups, IntFunction<@Nullable BigInteger> unscaled) {
    BigInteger limit = limit(type);
    Vector values = Vector.of(type);
    for (int group = 0; group < groups; group++) {
      BigInteger value = unscaled.apply(group);
      values.append(value != null && fits(value, limit) ? Scalars.fromDecimal(type, value) : null);
    }
    return values;
  }

  /** The least unscaled value that has too many digits for a type. */
  private static BigInteger limit(Type.Decimal type) {
    return BigInteger.TEN.pow(type.precision());
  }

  private static boolean fits(BigInteger unscaled, BigInteger limit) {
    return unscaled.abs().compareTo(limit) < 0;
  }
}
