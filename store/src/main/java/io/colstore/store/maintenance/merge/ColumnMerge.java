package io.colstore.store.maintenance.merge;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.DictionaryColumn;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.format.index.Postings;
import io.colstore.store.format.segment.SegmentWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Merges a column on its codes: the dictionaries are merged once, each row's code goes through an
 * old-to-new map, and each index's postings are copied to their new code instead of being sorted
 * again.
 *
 * <pre>
 *          dictionary        old-to-new map   codes   new codes
 * input A  Lima Oslo         1 2              1 0     2 1
 * input B  Accra Oslo        0 2              0 1     0 2
 * merged   Accra Lima Oslo
 * </pre>
 */
final class ColumnMerge {
  /** A merged dictionary stays the encoding while each entry has this many rows. */
  private static final int ROWS_PER_ENTRY = 4;

  private final RowMap map;
  private final Field column;

  ColumnMerge(RowMap map, Field column) {
    this.map = map;
    this.column = column;
  }

  /** Whether every input has a dictionary, and some segment chose it. */
  static boolean hasDictionaries(RowMap map, Field column) {
    return map.inputs().stream()
            .allMatch(input -> DictionaryInput.dictionaryValues(input.source(), column) != null)
        && map.inputs().stream()
            .anyMatch(input -> input.source().values(column.id()) instanceof DictionaryValues);
  }

  void write(SegmentWriter segment, boolean indexed) {
    Merged merged = merge(indexed);
    Vector values = merged.coded.decode(merged.nulls);
    boolean pays = merged.coded.dictionary().size() <= map.size() / ROWS_PER_ENTRY;
    segment.write(column, values, indexed || pays ? merged.coded : null, merged.index);
  }

  private record Merged(DictionaryColumn coded, BitSet nulls, @Nullable Postings index) {}

  private Merged merge(boolean indexed) {
    List<DictionaryInput> inputs =
        map.inputs().stream().map(input -> DictionaryInput.of(input, column, indexed)).toList();
    MergedDictionary dictionaries =
        MergedDictionary.merge(inputs.stream().map(DictionaryInput::dictionary).toList());
    RowSelection targets = map.targets();
    int[] codes = new int[map.size()];
    BitSet nulls = new BitSet();
    for (int i = 0; i < inputs.size(); i++) {
      // From here on, entries maps the source's own codes to the new ones.
      int[] entries = inputs.get(i).entries();
      int[] newCodes = dictionaries.maps().get(i);
      Arrays.setAll(entries, code -> entries[code] < 0 ? -1 : newCodes[entries[code]]);
      recode(inputs.get(i).codes(), entries, targets, map.inputs().get(i).first(), codes, nulls);
    }
    DictionaryColumn coded = new DictionaryColumn(dictionaries.merged(), codes, codes.length);
    return new Merged(
        coded, nulls, indexed ? index(inputs, coded.dictionary().size(), targets) : null);
  }

  private static void recode(
      int[] oldCodes, int[] newCodes, RowSelection targets, int first, int[] out, BitSet nulls) {
    for (int row = 0; row < oldCodes.length; row++) {
      if (oldCodes[row] < 0) {
        nulls.set(targets.get(first + row));
      } else {
        out[targets.get(first + row)] = newCodes[oldCodes[row]];
      }
    }
  }

  private Postings index(List<DictionaryInput> inputs, int size, RowSelection targets) {
    int[] offsets = new int[size + 1];
    for (DictionaryInput input : inputs) {
      for (int code = 0; code < input.entries().length; code++) {
        offsets[input.entries()[code] + 1] += input.counts()[code];
      }
    }
    for (int code = 1; code <= size; code++) {
      offsets[code] += offsets[code - 1];
    }
    int[] next = offsets.clone();
    int[] postings = new int[offsets[size]];
    for (int i = 0; i < inputs.size(); i++) {
      DictionaryInput input = inputs.get(i);
      GroupKeyIndex old = input.index();
      if (old == null) {
        place(input, targets, map.inputs().get(i).first(), next, postings);
      } else {
        carry(input, moved(old, map.inputs().get(i), targets), next, postings);
      }
    }
    return new Postings(offsets, postings);
  }

  /** Adds the rows of an input that has no index. */
  private static void place(
      DictionaryInput input, RowSelection targets, int first, int[] next, int[] postings) {
    int[] codes = input.codes();
    for (int row = 0; row < codes.length; row++) {
      if (codes[row] >= 0) {
        postings[next[input.entries()[codes[row]]]++] = targets.get(first + row);
      }
    }
  }

  /** An index's postings as positions in the new segment, without the rows that stay behind. */
  private static int[] moved(GroupKeyIndex index, RowMap.Input input, RowSelection targets) {
    int[] postings = index.postings();
    RowSelection rows = input.rows();
    if (rows.count() == input.source().rows() && targets.positions() == null) {
      for (int i = 0; i < postings.length; i++) {
        postings[i] += input.first();
      }
      return postings;
    }
    int[] newPositions = new int[input.source().rows()];
    Arrays.fill(newPositions, -1);
    for (int row = 0; row < rows.count(); row++) {
      newPositions[rows.get(row)] = targets.get(input.first() + row);
    }
    int kept = 0;
    for (int i = 0; i < postings.length; i++) {
      int position = newPositions[postings[i]];
      postings[kept] = position;
      kept += position >= 0 ? 1 : 0;
    }
    return postings;
  }

  /** Copies postings to their new codes. Those that stay next to each other are copied together. */
  private static void carry(DictionaryInput input, int[] moved, int[] next, int[] postings) {
    int from = 0;
    int to = 0;
    int length = 0;
    for (int code = 0; code < input.entries().length; code++) {
      int count = input.counts()[code];
      if (count > 0) {
        int newCode = input.entries()[code];
        if (next[newCode] != to + length) {
          System.arraycopy(moved, from, postings, to, length);
          from += length;
          to = next[newCode];
          length = 0;
        }
        length += count;
        next[newCode] += count;
      }
    }
    System.arraycopy(moved, from, postings, to, length);
  }
}
