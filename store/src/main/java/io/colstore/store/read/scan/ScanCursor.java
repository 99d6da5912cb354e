package io.colstore.store.read.scan;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.ContainerPointer;
import org.roaringbitmap.RoaringBitmap;

/**
 * Finds the live rows of a slice that match, a zone at a time, decoding nothing else. For one
 * thread.
 *
 * <p>The statistics of a zone that holds x from 10 to 19 settle most tests. Deleted rows are left
 * out in every case.
 *
 * <pre>{@code
 * x > 25   NONE   the zone is passed over
 * x > 5    ALL    every row matches, and no value is read
 * x > 15   SOME   the stored values are tested, and each row that fails loses its bit
 * }</pre>
 */
public final class ScanCursor {
  private static final int ZONE = ValueMatcher.MAX_ROWS;

  private final SelectorFactory selectors;
  private final Selector ofSlice;
  private final ScanCounts counts;
  private final long[] deleted;
  private final long[] bits = new long[Bitmaps.words(ZONE)];
  private Selector selector;
  private int nextRow;
  private int endRow;

  /** Matches of the zones looked at so far that have not been handed out. */
  private int[] found = {};

  private int foundFrom;
  private int foundTo;

  public ScanCursor(
      RowSource source,
      RoaringBitmap deleted,
      Slice slice,
      Map<Integer, Type> types,
      Kernels kernels,
      ScanCounts counts) {
    this.counts = counts;
    this.deleted = words(deleted);
    selectors = new SelectorFactory(source, slice, types, kernels, counts);
    ofSlice = selectors.of(slice.predicate());
    selector = ofSlice;
    seek(slice.from(), slice.to());
  }

  SelectorFactory selectors() {
    return selectors;
  }

  /** From now on, rows must pass these tests besides the slice's predicate. */
  void narrow(List<Selector> tests) {
    List<Selector> all = new ArrayList<>(tests);
    all.add(ofSlice);
    selector = new AndSelector(all);
  }

  /** Starts again, on other zones of the slice. */
  void seek(int from, int to) {
    nextRow = from;
    endRow = to;
    foundFrom = 0;
    foundTo = 0;
  }

  private static long[] words(RoaringBitmap rows) {
    long[] words = new long[rows.isEmpty() ? 0 : ((rows.last() >>> 16) + 1) << 10];
    for (ContainerPointer part = rows.getContainerPointer();
        part.getContainer() != null;
        part.advance()) {
      part.getContainer().copyBitmapTo(words, part.key() << 10);
    }
    return words;
  }

  /**
   * The next matches in ascending order, at most {@code limit}, or null at the end. Sparse matches
   * of many zones come together. The result is valid until the next call.
   */
  public @Nullable RowSelection next(int limit) {
    System.arraycopy(found, foundFrom, found, 0, foundTo - foundFrom);
    foundTo -= foundFrom;
    foundFrom = 0;
    while (foundTo < Math.min(limit, ZONE / 2) && nextRow < endRow) {
      int from = nextRow;
      int rows = Math.min(ZONE, endRow - from);
      nextRow += rows;
      int matches = select(from, rows);
      if (matches == rows && foundTo == 0 && rows <= limit) {
        return RowSelection.range(from, rows);
      }
      if (matches > 0) {
        if (found.length < foundTo + matches) {
          found = Arrays.copyOf(found, Math.min(2 * ZONE, 2 * (foundTo + matches)));
        }
        foundTo += Bitmaps.positions(bits, rows, from, found, foundTo);
      }
    }
    foundFrom = Math.min(limit, foundTo);
    return foundFrom == 0 ? null : RowSelection.at(found, foundFrom);
  }

  /** Leaves a zone's matches in {@link #bits}, if there are any, and counts them. */
  private int select(int from, int rows) {
    int zone = from / ZONE;
    Match match = selector.match(zone);
    if (match == Match.NONE) {
      return 0;
    }
    Bitmaps.fill(bits, rows);
    int first = from / Long.SIZE;
    for (int word = 0; first < deleted.length && word < bits.length; word++) {
      bits[word] &= ~deleted[first + word];
    }
    counts.rowsScanned += match == Match.ALL ? rows : selector.candidates(zone, rows);
    if (match == Match.SOME) {
      selector.retain(zone, rows, bits);
    }
    return Bitmaps.cardinality(bits, rows);
  }
}
