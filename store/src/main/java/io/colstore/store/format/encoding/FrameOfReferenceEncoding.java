package io.colstore.store.format.encoding;

import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Longs as {@code base + step * code}, where the step is their greatest common divisor once the
 * base is taken off. Codes are in the order of the values, so conditions are tested on them.
 *
 * <pre>
 * | base: signed | step: unsigned | codes |
 *
 * codes:  | width: 1 byte | padding to 64, if there are 512 rows and a width | a PackedArray |
 * </pre>
 */
final class FrameOfReferenceEncoding extends BulkLongs {
  private final long base;
  private final long step;
  private final PackedArray codes;
  private final Kernels kernels;

  FrameOfReferenceEncoding(long base, long step, PackedArray codes, Kernels kernels) {
    super(codes.count(), kernels.isSimd() ? 24 : 3);
    this.base = base;
    this.step = step;
    this.codes = codes;
    this.kernels = kernels;
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    if (!(column.vector() instanceof LongVector longs) || column.frame().maxCode() < 0) {
      return null;
    }
    ReferenceFrame frame = column.frame();
    return new EncodingPlan(
        4.0 + PackedArray.byteSize(longs.size(), frame.width()),
        out -> write(longs.values(), longs.size(), frame, out));
  }

  private static void write(long[] values, int rows, ReferenceFrame frame, ByteWriter out) {
    startCodes(rows, frame.width(), out.writeSigned(frame.base()).writeUnsigned(frame.step()));
    // Whole blocks pack alone, so the codes can be made in pieces that stay in the cache.
    long[] piece = new long[Math.min(rows, ValueMatcher.MAX_ROWS)];
    for (int from = 0, count; from < rows; from += count) {
      count = Math.min(piece.length, rows - from);
      frame.codes(values, from, count, piece);
      long[] words = PackedArray.pack(piece, count, 0, frame.width());
      out.writeRaw(words, words.length);
    }
  }

  /** Writes what comes before the words of packed codes. */
  static ByteWriter startCodes(int rows, int width, ByteWriter out) {
    return out.writeByte(width).align(alignment(rows, width));
  }

  static PackedArray openCodes(EncodedSource source, int maxWidth) {
    ByteReader in = source.in();
    int rows = source.rows();
    int width = in.readByte();
    if (width > maxWidth) {
      throw in.damaged("codes are " + width + " bits wide");
    }
    MemorySegment words =
        in.align(alignment(rows, width)).readRaw(PackedArray.byteSize(rows, width));
    return new PackedArray(words, rows, width);
  }

  private static int alignment(int rows, int width) {
    return rows >= BLOCK && width > 0 ? 64 : 1;
  }

  static StoredValues open(EncodedSource source) {
    source.requireSuited(source.holdsLongs());
    long base = source.in().readSigned();
    long step = source.in().readUnsigned();
    if (step <= 0) {
      throw source.in().damaged("a frame of reference has the step " + step);
    }
    return new FrameOfReferenceEncoding(
        base, step, openCodes(source, Long.SIZE - 1), source.kernels());
  }

  @Override
  public String encoding() {
    return "frame of reference";
  }

  @Override
  public long get(int row) {
    return base + step * codes.get(row);
  }

  @Override
  public void read(int from, int count, long[] out, int at) {
    kernels.unpack(codes, from, count, step == 1 ? base : 0, out, at);
    if (step != 1) {
      scale(out, at, at + count, base, step);
    }
  }

  @Override
  void fetch(int[] positions, int first, int end, long[] out, int at) {
    codes.gather(positions, first, end, step == 1 ? base : 0, out, at);
    if (step != 1) {
      scale(out, at + first, at + end, base, step);
    }
  }

  /** Turns codes into values. */
  static void scale(long[] codes, int from, int to, long base, long step) {
    for (int i = from; i < to; i++) {
      codes[i] = base + step * codes[i];
    }
  }

  @Override
  public ValueMatcher matcher(long[] bounds) {
    long maxCode = ~(-1L << codes.width());
    LongBounds inCodes = new LongBounds();
    for (long bound : bounds) {
      long code = bound <= base ? 0 : Math.ceilDiv(bound - base, step);
      if (bound > base && (bound - base < 0 || code > maxCode)) {
        break;
      }
      inCodes.add(code);
    }
    return CodeMatcher.of(codes, kernels, inCodes.toArray());
  }
}
