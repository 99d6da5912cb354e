package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Floats and doubles that are really decimals, as integers at one {@link Scale}, after ALP. A
 * number that does not come back bit for bit is an exception: it is stored apart, and its row holds
 * a neighbor's integer.
 *
 * <pre>
 * | exponent: 1 byte | integers: nested | exceptions: unsigned | their rows | their values |
 * </pre>
 *
 * <p>The last two are nested integers, and are left out if there is no exception. The rows ascend.
 */
final class ScaledEncoding extends BulkLongs {
  private static final int SAMPLES = 256;

  private final Scale scale;
  private final LongValues integers;
  private final ScaledExceptions exceptions;

  private ScaledEncoding(EncodedSource source) {
    super(source.rows(), 8);
    int exponent = source.in().readByte();
    if (exponent > Scale.MAX_EXPONENT) {
      throw source.in().damaged("numbers are scaled by ten to the " + exponent);
    }
    scale = Scale.of(source.type(), exponent);
    integers = source.integers(rows);
    exceptions = new ScaledExceptions(source);
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    if (!Scalars.isFloating(column.type())
        || column.rows() == 0
        || column.isWellCoded(limitBytes)) {
      return null;
    }
    int rows = column.rows();
    long[] values = ((LongVector) column.vector()).values();
    int exponent = chooseExponent(column.type(), values, rows);
    if (exponent < 0) {
      return null;
    }
    long[] integers = new long[rows];
    LongVector missed = new LongVector();
    convert(Scale.of(column.type(), exponent), values, integers, missed);
    EncodingPlan integersPlan = Encoding.choose(ColumnProfile.direct(integers, rows));
    EncodingPlan exceptionsPlan = ScaledExceptions.plan(column, missed);
    return new EncodingPlan(
        1 + integersPlan.bytes() + exceptionsPlan.bytes(),
        out -> {
          integersPlan.write(out.writeByte(exponent));
          exceptionsPlan.write(out);
        });
  }

  /** The exponent that costs a sample the fewest bits, or -1 if none fits most of it. */
  private static int chooseExponent(Type type, long[] values, int rows) {
    long[] sample = new long[Math.min(rows, SAMPLES)];
    Arrays.setAll(sample, i -> values[Sampling.pick(i, sample.length, rows)]);
    int best = -1;
    long least = Long.MAX_VALUE;
    for (int exponent = 0; exponent <= Scale.MAX_EXPONENT; exponent++) {
      Scale scale = Scale.of(type, exponent);
      long min = Long.MAX_VALUE;
      long max = Long.MIN_VALUE;
      long misses = 0;
      for (long value : sample) {
        long integer = scale.nearest(value);
        if (scale.standsFor(integer, value)) {
          min = Math.min(min, integer);
          max = Math.max(max, integer);
        } else {
          misses++;
        }
      }
      long bits =
          (long) sample.length * PackedArray.widthOf(max - min)
              + misses * (scale.single() ? 48 : 80);
      if (misses <= sample.length / 2 && bits < least) {
        best = exponent;
        least = bits;
      }
      if (misses == 0) {
        break;
      }
    }
    return best;
  }

  private static void convert(Scale scale, long[] values, long[] integers, LongVector missed) {
    for (int row = 0; row < integers.length; row++) {
      integers[row] = scale.nearest(values[row]);
      if (!scale.standsFor(integers[row], values[row])) {
        missed.append(row);
      }
    }
    // The sample had a row that is no exception.
    int firstKept = 0;
    while (firstKept < missed.size() && missed.getLong(firstKept) == firstKept) {
      firstKept++;
    }
    for (int i = 0; i < missed.size(); i++) {
      int row = (int) missed.getLong(i);
      integers[row] = integers[row < firstKept ? firstKept : row - 1];
    }
  }

  static StoredValues open(EncodedSource source) {
    source.requireSuited(Scalars.isFloating(source.type()));
    return new ScaledEncoding(source);
  }

  @Override
  public String encoding() {
    return "scaled";
  }

  @Override
  public long get(int row) {
    return exceptions.getOr(row, scale.toStored(integers.get(row)));
  }

  @Override
  public void read(int from, int count, long[] out, int at) {
    integers.read(from, count, out, at);
    scale.toStored(out, at, at + count);
    exceptions.patch(from, count, out, at);
  }

  @Override
  public ValueMatcher matcher(long[] bounds) {
    LongBounds scaled = new LongBounds();
    for (long bound : bounds) {
      scaled.add(scale.ceiling(bound));
    }
    return exceptions.correct(integers.matcher(scaled.toArray()), bounds);
  }
}
