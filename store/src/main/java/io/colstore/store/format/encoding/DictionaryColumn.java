package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A column as a dictionary and codes.
 *
 * @param dictionary the distinct values that are not NULL, ascending; no longer than the column
 * @param codes each row's place in the dictionary, or 0 for a NULL row
 */
@SuppressWarnings("ArrayRecordComponent") // The codes are too many to copy, and are never compared.
public record DictionaryColumn(Vector dictionary, int[] codes, int rows) {
  public DictionaryColumn {
    if (dictionary.size() > rows) {
      throw new IllegalArgumentException(
          rows + " rows cannot have " + dictionary.size() + " distinct values.");
    }
  }

  /** Codes a vector of longs or byte strings, which it leaves as it is. */
  public static DictionaryColumn of(Vector leaf) {
    return DictionaryBuilder.code(leaf, new Fingerprints(leaf));
  }

  /** The column again, with these rows NULL. Strings are not copied. */
  public Vector decode(BitSet nulls) {
    Vector column = dictionary instanceof BytesVector ? new BytesVector() : new LongVector();
    if (dictionary.size() == 0) {
      IntStream.range(0, rows).forEach(_ -> column.appendNull());
    } else if (column instanceof BytesVector strings) {
      strings.view((BytesVector) dictionary, RowSelection.at(codes, rows));
    } else {
      column.append(dictionary, RowSelection.at(codes, rows));
    }
    nulls.stream().forEach(column::setNull);
    return column;
  }
}
