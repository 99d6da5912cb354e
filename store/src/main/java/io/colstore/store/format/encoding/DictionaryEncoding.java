package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SubstringCondition;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteWriter;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The distinct values in ascending order, and for each row the place of its value among them.
 *
 * <pre>
 * | size: unsigned | entries: max(1, size) nested values | codes, as in FrameOfReferenceEncoding |
 * </pre>
 *
 * <p>An empty dictionary has one entry all the same, so that the code of a NULL row can be read.
 */
abstract class DictionaryEncoding implements DictionaryValues {
  final int size;
  final StoredValues entries;
  final long entryBytes;
  final FrameOfReferenceEncoding codeValues;
  private final PackedArray codes;
  private final Kernels kernels;

  private DictionaryEncoding(EncodedSource source) {
    size = source.in().readCount(source.rows());
    long before = source.in().remaining();
    entries = source.nested(Math.max(1, size));
    entryBytes = before - source.in().remaining();
    codes = FrameOfReferenceEncoding.openCodes(source, Integer.SIZE - 1);
    kernels = source.kernels();
    codeValues = new FrameOfReferenceEncoding(0, 1, codes, kernels);
    if (source.checks()) {
      source.in().require(codesFit(), "a code lies outside its dictionary");
    }
  }

  private boolean codesFit() {
    if (codes.width() != width(size)) {
      return false;
    }
    if (size == 0 || size == 1L << codes.width()) {
      return true;
    }
    ValueMatcher outside = CodeMatcher.of(codes, kernels, new long[] {size});
    return Bitmaps.isEmpty(outside.matches(codes.count()), codes.count());
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    int size = column.distinct();
    double entryBytes;
    if (column.vector() instanceof LongVector) {
      // Sorted entries need the bits of the gaps between them, and a few for unevenness.
      int width = column.frame().width();
      entryBytes = Math.min(width, Math.max(0, width - width(size)) + 5) / 8.0;
    } else {
      entryBytes =
          PlainBytesEncoding.OFFSET_BYTES
              + (double) column.totalLength() / Math.max(1, column.present());
    }
    return new EncodingPlan(
        12 + size * entryBytes + PackedArray.byteSize(column.rows(), width(size)),
        out -> write(column.code(), column.type(), column.allowed(), out));
  }

  static void write(DictionaryColumn coded, Type type, Set<Encoding> allowed, ByteWriter out) {
    int size = coded.dictionary().size();
    Set<Encoding> forEntries = EnumSet.copyOf(allowed);
    forEntries.remove(Encoding.DICTIONARY);
    Encoding.choose(new ColumnProfile(coded.dictionary(), type, forEntries))
        .write(out.writeUnsigned(size));
    long[] words = PackedArray.pack(coded.codes(), coded.rows(), width(size));
    FrameOfReferenceEncoding.startCodes(coded.rows(), width(size), out)
        .writeRaw(words, words.length);
  }

  /** The bits in a code of a dictionary of this size. */
  static int width(int size) {
    return PackedArray.widthOf(Math.max(0, size - 1));
  }

  static StoredValues open(EncodedSource source) {
    return source.holdsLongs() ? new OfLongs(source) : new OfBytes(source);
  }

  public final String encoding() {
    return "dictionary";
  }

  @Override
  public final StoredValues dictionary() {
    return entries;
  }

  @Override
  public final int dictionarySize() {
    return size;
  }

  @Override
  public final PackedArray codes() {
    return codes;
  }

  @Override
  public final int[] codeBounds(Ranges ranges) {
    LongBounds bounds = search(code -> ranges.rank(entries.value(code)));
    if (bounds.isOpen()) {
      bounds.add(size);
    }
    return Arrays.stream(bounds.toArray()).mapToInt(code -> (int) code).toArray();
  }

  /** The codes whose entries have an odd rank among a condition's bounds. */
  final LongBounds search(IntUnaryOperator rank) {
    LongBounds bounds = new LongBounds();
    if (size > 0) {
      bisect(rank, -1, 0, size - 1, rank.applyAsInt(size - 1), bounds);
    }
    return bounds;
  }

  /**
   * Ranks never fall, so nothing changes between two codes of equal rank. This reads no entry twice
   * however many bounds there are, and about log(size) entries for each if they are few.
   */
  private static void bisect(
      IntUnaryOperator rank, int low, int lowRank, int high, int highRank, LongBounds bounds) {
    if (high - low > 1 && lowRank != highRank) {
      int middle = low + (high - low) / 2;
      int middleRank = rank.applyAsInt(middle);
      bisect(rank, low, lowRank, middle, middleRank, bounds);
      bisect(rank, middle, middleRank, high, highRank, bounds);
    } else if ((highRank - lowRank) % 2 != 0) {
      bounds.add(high);
    }
  }

  final ValueMatcher matchCodes(LongBounds bounds) {
    return CodeMatcher.of(codes, kernels, bounds.toArray());
  }

  private static final class OfLongs extends DictionaryEncoding implements LongValues {
    private final LongValues longs = (LongValues) entries;
    private final EntryLookup lookup = new EntryLookup(entries, Math.max(1, size), entryBytes);

    OfLongs(EncodedSource source) {
      super(source);
    }

    @Override
    public long get(int row) {
      return longs.get((int) codeValues.get(row));
    }

    @Override
    public void read(int from, int count, long[] out, int at) {
      codeValues.read(from, count, out, at);
      lookup.replace(out, at, count);
    }

    @Override
    public void gather(int[] rows, int count, long[] out, int at) {
      codeValues.gather(rows, count, out, at);
      lookup.replace(out, at, count);
    }

    @Override
    public ValueMatcher matcher(long[] bounds) {
      return matchCodes(search(code -> Ranges.rank(bounds, longs.get(code))));
    }
  }

  private static final class OfBytes extends DictionaryEncoding implements BytesValues {
    private final EntryLookup lookup = new EntryLookup(entries, Math.max(1, size), entryBytes);

    OfBytes(EncodedSource source) {
      super(source);
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      lookup.append(codeValues, rows, (BytesVector) out);
    }

    @Override
    public ValueMatcher matcher(Condition condition) {
      return matchCodes(
          switch (condition) {
            case Ranges ranges -> search(code -> ranges.rank(entries.value(code)));
            case SubstringCondition substring -> testEach(entries.matcher(substring));
          });
    }

    private LongBounds testEach(ValueMatcher matcher) {
      LongBounds bounds = new LongBounds();
      long[] matches = matcher.matches(size);
      for (int code = 0; code < size; code++) {
        if (Bitmaps.get(matches, code) != bounds.isOpen()) {
          bounds.add(code);
        }
      }
      return bounds;
    }
  }
}
