package io.colstore.store.maintenance.merge;

import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.DictionaryColumn;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.read.delta.DeltaValues;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One source's share of a column, as codes into the sorted dictionary of the values that are left.
 *
 * @param codes one for each of the input's rows, in the source's own numbering; -1 for NULL
 * @param entries for each of the source's codes, its place in {@code dictionary}, or -1
 * @param counts for each of the source's codes, how many of the rows have it
 * @param index the source's index, if it is worth carrying along
 */
record DictionaryInput(
    int[] codes, Vector dictionary, int[] entries, int[] counts, @Nullable GroupKeyIndex index) {

  /**
   * The source's values if they have a dictionary of the column's present type, and otherwise null.
   */
  static @Nullable StoredValues dictionaryValues(RowSource source, Field column) {
    Type stored = source.storedType(column.id());
    StoredValues values =
        column.isLeaf() && stored != null && TypeWidening.keepsForm(stored, column.type())
            ? source.values(column.id())
            : null;
    return values instanceof DictionaryValues || values instanceof DeltaValues ? values : null;
  }

  static DictionaryInput of(RowMap.Input input, Field column, boolean indexed) {
    RowSource source = input.source();
    RowSelection rows = input.rows();
    StoredValues values = dictionaryValues(source, column);
    int[] codes = new int[rows.count()];
    if (values instanceof DictionaryValues sorted) {
      readCodes(sorted.codes(), rows, codes);
      // Postings are read whole, which does not pay for a small part of a segment.
      boolean carried = indexed && 2L * rows.count() >= source.rows();
      return of(
          input,
          column,
          codes,
          sorted.dictionarySize(),
          used -> read(sorted.dictionary(), column, used),
          carried && source.index(column.id()) instanceof GroupKeyIndex index ? index : null);
    }
    if (values instanceof DeltaValues unsorted) {
      unsorted.codes(rows, codes);
      DictionaryInput used =
          of(
              input,
              column,
              codes,
              unsorted.dictionarySize(),
              kept -> read(unsorted.dictionary(), column, kept),
              null);
      DictionaryColumn sorted = DictionaryColumn.of(used.dictionary);
      Arrays.setAll(
          used.entries, code -> used.entries[code] < 0 ? -1 : sorted.codes()[used.entries[code]]);
      return new DictionaryInput(codes, sorted.dictionary(), used.entries, used.counts, null);
    }
    Vector decoded = ColumnReader.readAll(source, column, rows);
    DictionaryColumn coded = DictionaryColumn.of(decoded);
    Arrays.setAll(codes, row -> decoded.isNull(row) ? -1 : coded.codes()[row]);
    int size = coded.dictionary().size();
    return new DictionaryInput(
        codes, coded.dictionary(), IntStream.range(0, size).toArray(), count(codes, size), null);
  }

  private static DictionaryInput of(
      RowMap.Input input,
      Field column,
      int[] codes,
      int size,
      Function<RowSelection, Vector> dictionary,
      @Nullable GroupKeyIndex index) {
    LongValues nulls = input.source().nulls(column.id());
    if (nulls != null) {
      LongVector flags = new LongVector();
      nulls.read(input.rows(), flags);
      Arrays.setAll(codes, row -> flags.getLong(row) != 0 ? -1 : codes[row]);
    }
    int[] counts =
        index != null && codes.length == input.source().rows()
            ? index.counts()
            : count(codes, size);
    int[] entries = new int[size];
    int[] used = new int[size];
    int kept = 0;
    for (int code = 0; code < size; code++) {
      entries[code] = counts[code] > 0 ? kept : -1;
      used[kept] = code;
      kept += counts[code] > 0 ? 1 : 0;
    }
    return new DictionaryInput(
        codes,
        dictionary.apply(kept == size ? RowSelection.range(0, size) : RowSelection.at(used, kept)),
        entries,
        counts,
        index);
  }

  private static int[] count(int[] codes, int size) {
    int[] counts = new int[size];
    for (int code : codes) {
      if (code >= 0) {
        counts[code]++;
      }
    }
    return counts;
  }

  private static Vector read(StoredValues dictionary, Field column, RowSelection entries) {
    Vector values = Vector.of(column.type());
    dictionary.read(entries, values);
    return values;
  }

  private static void readCodes(PackedArray stored, RowSelection rows, int[] codes) {
    if (rows.positions() == null) {
      Kernels.of(true).unpack(stored, rows.from(), rows.count(), codes, 0);
    } else {
      Arrays.setAll(codes, i -> (int) stored.get(rows.get(i)));
    }
  }
}
