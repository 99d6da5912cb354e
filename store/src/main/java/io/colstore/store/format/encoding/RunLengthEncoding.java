package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs of equal values, each stored once.
 *
 * <pre>
 * | runs: unsigned | ends: nested integers | values: nested |
 * </pre>
 *
 * <p>A run's end is the row after its last. The ends rise strictly, up to the number of rows.
 */
final class RunLengthEncoding {
  private static final String NAME = "run length";

  /** Below about this many bytes for a run, neither an end nor a value is likely to fit. */
  private static final double LEAST_RUN_BYTES = 0.6;

  private final ByteReader in;
  private final int rows;
  private final int runs;
  private final LongValues ends;
  private final StoredValues values;
  private final long valueBytes;

  /** The ends of the runs that were last {@linkplain #load loaded}, and the first of those runs. */
  private long[] loaded = {};

  private int firstRun;

  /** The row that was last looked for, and its run. */
  private int lastRow;

  private int lastRun;

  private RunLengthEncoding(EncodedSource source) {
    in = source.in();
    rows = source.rows();
    runs = in.readCount(rows);
    ends = source.integers(runs);
    long before = in.remaining();
    values = source.nested(runs);
    valueBytes = before - in.remaining();
    if (source.checks()) {
      in.require(
          AscendingCheck.by(ends, runs, 0, 1, rows) && rows == (runs == 0 ? 0 : ends.get(runs - 1)),
          "runs are out of order");
    }
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    boolean tooShort = column.runs() > column.rows() * 0.6 && limitBytes < Double.POSITIVE_INFINITY;
    if (column.rows() == 0 || tooShort || column.runs() * LEAST_RUN_BYTES > limitBytes) {
      return null;
    }
    LongVector runEnds = column.fingerprints().runEnds();
    int runs = runEnds.size();
    long[] ends = runEnds.values();
    int[] lastRows = new int[runs];
    Arrays.setAll(lastRows, run -> (int) ends[run] - 1);
    EncodingPlan endsPlan = Encoding.choose(ColumnProfile.direct(ends, runs));
    EncodingPlan valuesPlan =
        Encoding.choose(column.nested(column.pick(lastRows), column.type(), Encoding.RUN_LENGTH));
    return new EncodingPlan(
        4 + endsPlan.bytes() + valuesPlan.bytes(),
        out -> {
          endsPlan.write(out.writeUnsigned(runs));
          valuesPlan.write(out);
        });
  }

  static StoredValues open(EncodedSource source) {
    RunLengthEncoding stored = new RunLengthEncoding(source);
    return stored.values instanceof LongValues longs
        ? stored.new OfLongs(longs)
        : stored.new OfBytes();
  }

  /** Rows are mostly asked for in order, so the search widens from a guess near the last one. */
  private int runOf(int row) {
    Objects.checkIndex(row, rows);
    int guess =
        Math.clamp(lastRun + (long) (row - lastRow) * runs / rows, 0, Math.max(0, runs - 1));
    // The run lies after low, and at or before high.
    int low = guess - 1;
    int high = guess;
    for (long step = 1; high < runs && ends.get(high) <= row; step *= 2) {
      low = high;
      high = (int) Math.min(runs, high + step);
    }
    for (long step = 1; high <= guess && low >= 0 && ends.get(low) > row; step *= 2) {
      high = low;
      low = (int) Math.max(-1, low - step);
    }
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (ends.get(middle) > row) {
        high = middle;
      } else {
        low = middle;
      }
    }
    if (high == runs) {
      throw in.damaged("the last run ends too early");
    }
    lastRow = row;
    lastRun = high;
    return high;
  }

  /**
   * Loads the ends of the runs that cover some rows, counted from the first row and cut off at the
   * last, and returns how many there are.
   */
  private int load(int from, int count) {
    firstRun = runOf(from);
    int found = runOf(from + count - 1) - firstRun + 1;
    if (found < 1 || found > count) {
      throw in.damaged("runs are out of order");
    }
    if (loaded.length < found) {
      loaded = new long[Math.min(count, 2 * found)];
    }
    ends.read(firstRun, found, loaded, 0);
    for (int i = 0; i < found; i++) {
      loaded[i] -= from;
    }
    loaded[found - 1] = count;
    return found;
  }

  /** Tests each run once, with the matcher of the values. */
  private final class RunMatcher implements ValueMatcher {
    private final ValueMatcher ofValues;
    private long[] matches = {};

    RunMatcher(ValueMatcher ofValues) {
      this.ofValues = ofValues;
    }

    @Override
    public void retain(int from, int count, long[] bits) {
      if (Bitmaps.isEmpty(bits, count)) {
        return;
      }
      int found = load(from, count);
      if (matches.length < Bitmaps.words(count)) {
        matches = new long[Bitmaps.words(count)];
      }
      Bitmaps.fill(matches, found);
      ofValues.retain(firstRun, found, matches);
      // Runs that fail one after the other are cleared together.
      for (int run = next(0, found, -1); run < found; ) {
        int stop = next(run, found, 0);
        Bitmaps.clearRange(bits, run == 0 ? 0 : (int) loaded[run - 1], (int) loaded[stop - 1]);
        run = next(stop, found, -1);
      }
    }

    /** The first run from here on that matches or, with a flip of -1, that does not. */
    private int next(int from, int found, long flip) {
      for (int run = from; run < found; run = (run | 63) + 1) {
        long word = (matches[run >>> 6] ^ flip) >>> run;
        if (word != 0) {
          return Math.min(found, run + Long.numberOfTrailingZeros(word));
        }
      }
      return found;
    }
  }

  /** For each row, the long that belongs to its run. */
  private final class OfLongs extends BulkLongs {
    /** Null stands for the numbers of the runs. */
    private final @Nullable LongValues ofRuns;

    private long[] runValues = {};

    OfLongs(@Nullable LongValues ofRuns) {
      super(RunLengthEncoding.this.rows, 128);
      this.ofRuns = ofRuns;
    }

    @Override
    public String encoding() {
      return NAME;
    }

    @Override
    public long get(int row) {
      return ofRuns == null ? runOf(row) : ofRuns.get(runOf(row));
    }

    @Override
    public void read(int from, int count, long[] out, int at) {
      if (count == 0) {
        return;
      }
      int found = load(from, count);
      if (runValues.length < found) {
        runValues = new long[loaded.length];
      }
      if (ofRuns != null) {
        ofRuns.read(firstRun, found, runValues, 0);
      } else {
        for (int i = 0; i < found; i++) {
          runValues[i] = (long) firstRun + i;
        }
      }
      if (count / found >= 32) {
        fillRuns(loaded, runValues, found, out, at);
      } else {
        sumSteps(loaded, runValues, found, out, at);
      }
    }

    @Override
    public ValueMatcher matcher(long[] bounds) {
      return new RunMatcher(((LongValues) values).matcher(bounds));
    }

    @Override
    public ValueMatcher matcher(KeyBitmap keys) {
      return new RunMatcher(((LongValues) values).matcher(keys));
    }
  }

  private static void fillRuns(long[] ends, long[] values, int runs, long[] out, int at) {
    for (int run = 0, start = at; run < runs; run++) {
      int end = at + (int) ends[run];
      for (int i = start; i < end; i++) {
        out[i] = values[run];
      }
      start = Math.max(start, end);
    }
  }

  /** Puts each change where its run starts and adds them up, with no branch on a run's length. */
  private static void sumSteps(long[] ends, long[] values, int runs, long[] out, int at) {
    int end = at + (int) ends[runs - 1];
    Arrays.fill(out, at, end, 0);
    for (int run = 1; run < runs; run++) {
      out[at + (int) ends[run - 1]] = values[run] - values[run - 1];
    }
    long value = values[0];
    for (int i = at; i < end; i++) {
      value += out[i];
      out[i] = value;
    }
  }

  private final class OfBytes implements BytesValues {
    private final OfLongs runNumbers = new OfLongs(null);
    private final EntryLookup lookup = new EntryLookup(values, runs, valueBytes);

    @Override
    public String encoding() {
      return NAME;
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      lookup.append(runNumbers, rows, (BytesVector) out);
    }

    @Override
    public ValueMatcher matcher(Condition condition) {
      return new RunMatcher(values.matcher(condition));
    }
  }
}
