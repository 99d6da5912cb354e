package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Longs that are sorted or move slowly, as their distances from a line through each block of 128
 * rows. No row depends on the one before it, so any is fetched directly. Row i of a block is
 *
 * <pre>
 * base + step * (origin + ((slope * i) &gt;&gt; 7) + residual)
 *
 * | base: signed | step: unsigned | origins | slopes | starts | length: unsigned | residuals |
 * </pre>
 *
 * <p>Arithmetic wraps. Origins and slopes are nested integers, one for each block, and the starts
 * have one more. The residuals of block b have {@code starts[b + 1] - starts[b]} bits each, 0 to 57
 * or 64, and follow each other lowest bit first from byte {@code 16 * starts[b]}. Eight bytes can
 * be loaded at any of them.
 */
final class DeltaEncoding extends BulkLongs {
  private static final int SHIFT = 7;
  private static final int ROWS = 1 << SHIFT;
  private static final int MAX_UNALIGNED_WIDTH = 57;
  private static final int SAMPLED_BLOCKS = 48;

  /** The line through a block, and the width of what is left. */
  private record Line(long origin, long slope, int width) {
    /** The better of the level line and the one from the first code to the last. */
    static Line through(long[] codes, int count) {
      Line sloped =
          of(codes, count, ((codes[count - 1] - codes[0]) << SHIFT) / Math.max(1, count - 1));
      Line level = of(codes, count, 0);
      return level.width <= sloped.width ? level : sloped;
    }

    private static Line of(long[] codes, int count, long slope) {
      long min = Long.MAX_VALUE;
      long max = Long.MIN_VALUE;
      long rise = 0;
      for (int i = 0; i < count; i++, rise += slope) {
        long distance = codes[i] - (rise >> SHIFT);
        min = Math.min(min, distance);
        max = Math.max(max, distance);
      }
      int width = PackedArray.widthOf(max - min);
      return new Line(min, slope, width > MAX_UNALIGNED_WIDTH ? Long.SIZE : width);
    }
  }

  private final ByteReader in;
  private final long base;
  private final long step;
  private final LongValues origins;
  private final LongValues slopes;
  private final LongValues starts;
  private final MemorySegment residuals;

  // The block that was last read.
  private int block = -1;
  private long origin;
  private long slope;
  private long firstBit;
  private int width;
  private long mask;

  private DeltaEncoding(EncodedSource source) {
    super(source.rows(), 8);
    in = source.in();
    base = in.readSigned();
    step = in.readUnsigned();
    int blocks = Math.ceilDiv(rows, ROWS);
    origins = source.integers(blocks);
    slopes = source.integers(blocks);
    starts = source.integers(blocks + 1);
    residuals = in.readRaw(in.readUnsigned());
    if (source.checks() && rows > 0) {
      in.require(AscendingCheck.by(starts, blocks + 1, 0, 0, Long.SIZE), "blocks are out of order");
      enter(blocks - 1);
      long lastBit = firstBit + (long) ((rows - 1) % ROWS) * width;
      in.require((lastBit >>> 3) + Long.BYTES <= residuals.byteSize(), "residuals end too early");
    }
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    int rows = column.rows();
    if (!(column.vector() instanceof LongVector longs) || rows == 0) {
      return null;
    }
    ReferenceFrame frame = column.frame();
    int blocks = Math.ceilDiv(rows, ROWS);
    int samples = Math.min(blocks, SAMPLED_BLOCKS);
    long[] codes = new long[ROWS];
    double bits = 0;
    for (int i = 0; i < samples; i++) {
      int from = Sampling.pick(i, samples, blocks) * ROWS;
      int count = Math.min(ROWS, rows - from);
      frame.codes(longs.values(), from, count, codes);
      bits += Line.through(codes, count).width;
    }
    double headBytes = 3 + frame.width() / 8.0;
    return new EncodingPlan(
        32 + blocks * headBytes + bits / samples * rows / 8, out -> write(longs, frame, out));
  }

  private static void write(LongVector longs, ReferenceFrame frame, ByteWriter out) {
    int blocks = Math.ceilDiv(longs.size(), ROWS);
    long[] origins = new long[blocks];
    long[] slopes = new long[blocks];
    long[] starts = new long[blocks + 1];
    long[] codes = new long[ROWS];
    ByteWriter residuals = new ByteWriter();
    for (int block = 0; block < blocks; block++) {
      int count = Math.min(ROWS, longs.size() - block * ROWS);
      frame.codes(longs.values(), block * ROWS, count, codes);
      Line line = Line.through(codes, count);
      origins[block] = line.origin;
      slopes[block] = line.slope;
      starts[block + 1] = starts[block] + line.width;
      residuals.writeRaw(codes, pack(codes, count, line.origin, line.slope, line.width));
    }
    residuals.writeLong(0);
    out.writeSigned(frame.base()).writeUnsigned(frame.step());
    for (long[] head : List.of(origins, slopes, starts)) {
      Encoding.choose(ColumnProfile.flat(head)).write(out);
    }
    out.writeUnsigned(residuals.size()).writeRaw(residuals.array(), 0, residuals.size());
  }

  /** Overwrites the codes with their packed residuals, and returns the number of words. */
  private static int pack(long[] codes, int count, long origin, long slope, int width) {
    int words = 0;
    int used = 0;
    long word = 0;
    for (int i = 0; i < count; i++) {
      long residual = codes[i] - origin - ((slope * i) >> SHIFT);
      word |= residual << used;
      used += width;
      if (used >= Long.SIZE) {
        codes[words++] = word;
        used -= Long.SIZE;
        word = used == 0 ? 0 : residual >>> (width - used);
      }
    }
    if (used > 0) {
      codes[words++] = word;
    }
    return words;
  }

  static StoredValues open(EncodedSource source) {
    source.requireSuited(source.holdsLongs());
    return new DeltaEncoding(source);
  }

  @Override
  public String encoding() {
    return "delta";
  }

  @Override
  public long get(int row) {
    enter(Objects.checkIndex(row, rows) >>> SHIFT);
    int i = row & (ROWS - 1);
    long residual = bitsAt(residuals, firstBit + (long) i * width) & mask;
    return base + step * (origin + ((slope * i) >> SHIFT) + residual);
  }

  @Override
  public void read(int from, int count, long[] out, int at) {
    Objects.checkFromIndexSize(from, count, rows);
    for (int done = 0, length; done < count; done += length) {
      enter((from + done) >>> SHIFT);
      int first = (from + done) & (ROWS - 1);
      length = Math.min(ROWS - first, count - done);
      decode(first, step == 1 ? base + origin : origin, out, at + done, at + done + length);
    }
    if (step != 1) {
      FrameOfReferenceEncoding.scale(out, at, at + count, base, step);
    }
  }

  /**
   * A block's line and width bound its values, so most blocks of a narrow test are never decoded.
   */
  @Override
  public ValueMatcher matcher(long[] bounds) {
    ValueMatcher decoding = super.matcher(bounds);
    return new ValueMatcher() {
      @Override
      public void retain(int from, int count, long[] bits) {
        if (Bitmaps.cardinality(bits, count) > count / ROWS) {
          for (int row = from, end; row < from + count; row = end) {
            end = Math.min(from + count, (row | (ROWS - 1)) + 1);
            enter(row >>> SHIFT);
            if (isOutside(bounds)) {
              Bitmaps.clearRange(bits, row - from, end - from);
            }
          }
        }
        decoding.retain(from, count, bits);
      }

      @Override
      public boolean decodes() {
        return true;
      }
    };
  }

  /**
   * Whether no value of the present block can lie within some bounds. False if arithmetic may wrap.
   */
  private boolean isOutside(long[] bounds) {
    int codeBits = PackedArray.widthOf(magnitude(origin) | magnitude(slope) | mask) + 2;
    if (codeBits + Math.max(SHIFT, PackedArray.widthOf(step)) > 61 || magnitude(base) >= 1L << 62) {
      return false;
    }
    int rank = Ranges.rank(bounds, base + step * (origin + Math.min(0, slope)));
    return rank % 2 == 0
        && (rank == bounds.length
            || bounds[rank] > base + step * (origin + Math.max(0, slope) + mask));
  }

  private static long magnitude(long value) {
    return value ^ value >> 63;
  }

  private void decode(int first, long level, long[] out, int from, int to) {
    long rise = slope * first;
    long bit = firstBit + (long) first * width;
    for (int i = from; i < to; i++, rise += slope, bit += width) {
      out[i] = level + (rise >> SHIFT) + (bitsAt(residuals, bit) & mask);
    }
  }

  private static long bitsAt(MemorySegment bytes, long bit) {
    return bytes.get(UnalignedLongs.STORED, bit >>> 3) >>> (bit & 7);
  }

  private void enter(int next) {
    if (next != block) {
      long start = starts.get(next);
      long bits = starts.get(next + 1) - start;
      if (bits < 0 || bits > Long.SIZE) {
        throw in.damaged("residuals are " + bits + " bits wide");
      }
      origin = origins.get(next);
      slope = slopes.get(next);
      firstBit = start * ROWS;
      width = (int) bits;
      mask = width == 0 ? 0 : -1L >>> -width;
      block = next;
    }
  }
}
