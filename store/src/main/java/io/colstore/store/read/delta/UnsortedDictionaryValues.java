package io.colstore.store.read.delta;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.PagedInts;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.BytesValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.Arrays;
import java.util.stream.IntStream;

/** One thread's reader of an {@link UnsortedDictionary}. */
abstract sealed class UnsortedDictionaryValues<V extends StoredValues> implements DeltaValues {
  final V entries;
  final int size;
  final PagedInts codes;
  private int[] buffer = {};

  private UnsortedDictionaryValues(V entries, int size, PagedInts codes) {
    this.entries = entries;
    this.size = size;
    this.codes = codes;
  }

  public final String encoding() {
    return "unsorted dictionary";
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
  public final void codes(RowSelection rows, int[] out) {
    if (rows.positions() == null) {
      codes.copyTo(rows.from(), rows.count(), out, 0);
    } else {
      for (int i = 0; i < rows.count(); i++) {
        out[i] = codes.get(rows.get(i));
      }
    }
  }

  /** The codes of some rows, in an array that the next call reuses. */
  final int[] codesOf(RowSelection rows) {
    if (buffer.length < rows.count()) {
      buffer = new int[rows.count()];
    }
    codes(rows, buffer);
    return buffer;
  }

  /** Tests each entry once, and then rows by their codes. */
  final ValueMatcher byCode(ValueMatcher ofEntries) {
    long[] matching = ofEntries.matches(size);
    if (Bitmaps.isEmpty(matching, size)) {
      return ValueMatcher.always(false);
    }
    return (from, count, bits) ->
        retain(codesOf(RowSelection.range(from, count)), count, matching, bits);
  }

  private static void retain(int[] codes, int count, long[] matching, long[] bits) {
    for (int i = 0; i < count; i++) {
      bits[i >>> 6] &= ~(((~matching[codes[i] >>> 6] >>> codes[i]) & 1) << i);
    }
  }

  static final class OfLongs extends UnsortedDictionaryValues<LongValues> implements LongValues {
    OfLongs(LongValues entries, int size, PagedInts codes) {
      super(entries, size, codes);
    }

    @Override
    public long get(int row) {
      return size == 0 ? 0 : entries.get(codes.get(row));
    }

    @Override
    public void read(int from, int count, long[] out, int at) {
      if (size == 0) {
        Arrays.fill(out, at, at + count, 0);
      } else {
        entries.gather(codesOf(RowSelection.range(from, count)), count, out, at);
      }
    }

    @Override
    public ValueMatcher matcher(long[] bounds) {
      return byCode(entries.matcher(bounds));
    }
  }

  static final class OfBytes extends UnsortedDictionaryValues<BytesValues> implements BytesValues {
    OfBytes(BytesValues entries, int size, PagedInts codes) {
      super(entries, size, codes);
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      if (size == 0) {
        Value blank = new Value.OfBytes(new byte[0]);
        IntStream.range(0, rows.count()).forEach(_ -> out.append(blank));
      } else {
        entries.read(RowSelection.at(codesOf(rows), rows.count()), out);
      }
    }

    @Override
    public ValueMatcher matcher(Condition condition) {
      return byCode(entries.matcher(condition));
    }
  }
}
