package io.colstore.store.format.index;

import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.Arrays;

/**
 * The index of a dictionary column: the rows of code c are {@code postings[offsets[c] ..
 * offsets[c+1])}, in no promised order. Codes are sorted, so a range of values is one stretch of
 * postings, and its length is known before any is read.
 *
 * <pre>
 * row        0     1     2      3     4     5
 * value      Lima  Oslo  Accra  NULL  Lima  Oslo
 * dictionary Accra Lima  Oslo
 * offsets    0     1     3      5
 * postings   2     0 4   1 5
 * </pre>
 *
 * Stored as the number of postings, then both arrays bit-packed, each from a multiple of 8 bytes.
 */
public final class GroupKeyIndex implements ColumnIndex {
  private static final String DISORDER = "the offsets of an index are out of order";
  private static final String OUTSIDE = "an index names a row that is not there";

  private final ByteReader in;
  private final DictionaryValues column;
  private final PackedArray offsets;
  private final PackedArray postings;

  public GroupKeyIndex(ByteReader in, DictionaryValues column) {
    this.in = in;
    this.column = column;
    int rows = column.codes().count();
    int size = in.readCount(rows);
    offsets = readPacked(in, column.dictionarySize() + 1, size);
    postings = readPacked(in, size, rows - 1);
  }

  public static void write(Postings index, int rows, ByteWriter out) {
    out.writeUnsigned(index.size());
    writePacked(index.offsets(), index.offsets().length, index.size(), out);
    writePacked(index.rows(), index.size(), rows - 1, out);
  }

  private static void writePacked(int[] values, int count, int max, ByteWriter out) {
    long[] words = PackedArray.pack(values, count, PackedArray.widthOf(max));
    out.align(Long.BYTES).writeRaw(words, words.length);
  }

  private static PackedArray readPacked(ByteReader in, int count, int max) {
    int width = PackedArray.widthOf(max);
    return new PackedArray(
        in.align(Long.BYTES).readRaw(PackedArray.byteSize(count, width)), count, width);
  }

  /** How many rows have each code. */
  public int[] counts() {
    int[] starts = checked(unpack(offsets));
    in.require(starts[0] == 0 && starts[starts.length - 1] == postings.count(), DISORDER);
    int[] counts = new int[starts.length - 1];
    for (int code = 0; code < counts.length; code++) {
      counts[code] = starts[code + 1] - starts[code];
    }
    return counts;
  }

  /** A copy of all postings. */
  public int[] postings() {
    int[] all = unpack(postings);
    in.require(Arrays.stream(all).max().orElse(-1) < column.codes().count(), OUTSIDE);
    return all;
  }

  private int[] checked(int[] starts) {
    for (int i = 0; i < starts.length; i++) {
      in.require(starts[i] <= (i + 1 < starts.length ? starts[i + 1] : postings.count()), DISORDER);
    }
    return starts;
  }

  private static int[] unpack(PackedArray packed) {
    int[] values = new int[packed.count()];
    Kernels.of(true).unpack(packed, 0, values.length, values, 0);
    return values;
  }

  @Override
  public Lookup lookup(Ranges ranges) {
    int[] stretches = column.codeBounds(ranges);
    Arrays.setAll(stretches, i -> (int) offsets.get(stretches[i]));
    checked(stretches);
    return new Lookup() {
      @Override
      public long count() {
        long count = 0;
        for (int i = 0; i < stretches.length; i += 2) {
          count += stretches[i + 1] - stretches[i];
        }
        return count;
      }

      @Override
      public void addTo(RowSet rows) {
        try {
          for (int i = 0; i < stretches.length; i += 2) {
            for (int at = stretches[i]; at < stretches[i + 1]; at++) {
              rows.add((int) postings.get(at));
            }
          }
        } catch (IndexOutOfBoundsException e) {
          throw in.damaged(OUTSIDE);
        }
      }
    };
  }
}
