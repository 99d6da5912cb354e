package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A column that is about to be written, and the facts about it that several encodings need. Each
 * fact is worked out when it is first asked for. NULL rows are given the value before them, which
 * adds no run and widens no range.
 */
final class ColumnProfile {
  private final Vector vector;
  private final Type type;
  private final Set<Encoding> allowed;
  private final int present;
  private @Nullable Fingerprints fingerprints;
  private @Nullable ReferenceFrame frame;
  private int runs = -1;
  private int distinct = -1;
  private long totalLength = -1;

  ColumnProfile(Vector vector, Type type, Set<Encoding> allowed) {
    this.vector = vector;
    this.type = type;
    this.allowed = allowed;
    present = vector.size() - vector.nullCount();
    if (present < vector.size()) {
      fillNulls();
    }
  }

  /** Integers, such as offsets, that are searched or fetched singly and so need direct access. */
  static ColumnProfile direct(long[] values, int count) {
    return new ColumnProfile(
        new LongVector(values, count),
        Type.Primitive.BIGINT,
        EnumSet.of(Encoding.PLAIN_LONGS, Encoding.FRAME_OF_REFERENCE, Encoding.DELTA));
  }

  /** Integers that take a single load to fetch. */
  static ColumnProfile flat(long[] values) {
    return new ColumnProfile(
        new LongVector(values, values.length),
        Type.Primitive.BIGINT,
        EnumSet.of(Encoding.PLAIN_LONGS, Encoding.FRAME_OF_REFERENCE));
  }

  /** Values to be stored within this column's encoding, in any that is allowed and not excluded. */
  ColumnProfile nested(Vector values, Type valueType, Encoding... excluded) {
    Set<Encoding> rest = EnumSet.copyOf(allowed);
    rest.removeAll(List.of(excluded));
    return new ColumnProfile(values, valueType, rest);
  }

  /** What some rows hold, with no NULL marks. Strings are not copied. */
  Vector pick(int[] rows) {
    if (vector instanceof BytesVector strings) {
      BytesVector picked = new BytesVector();
      picked.share(strings.data());
      picked.extend(rows.length);
      for (int i = 0; i < rows.length; i++) {
        picked.starts()[i] = strings.start(rows[i]);
        picked.lengths()[i] = strings.length(rows[i]);
      }
      return picked;
    }
    long[] picked = new long[rows.length];
    Arrays.setAll(picked, i -> ((LongVector) vector).getLong(rows[i]));
    return new LongVector(picked, rows.length);
  }

  Vector vector() {
    return vector;
  }

  Type type() {
    return type;
  }

  Set<Encoding> allowed() {
    return allowed;
  }

  int rows() {
    return vector.size();
  }

  /** The number of rows that are not NULL. */
  int present() {
    return present;
  }

  Fingerprints fingerprints() {
    if (fingerprints == null) {
      fingerprints = new Fingerprints(vector);
    }
    return fingerprints;
  }

  /** The frame of a column of longs. */
  ReferenceFrame frame() {
    if (frame == null) {
      frame = ReferenceFrame.of(((LongVector) vector).values(), rows());
    }
    return frame;
  }

  /** The number of runs of equal values, less any that a collision of hashes hides. */
  int runs() {
    if (runs < 0) {
      runs = fingerprints().runs();
    }
    return runs;
  }

  /** About how many different values there are, NULL aside. */
  int distinct() {
    if (distinct < 0) {
      distinct =
          present == 0
              ? 0
              : Math.clamp(fingerprints().estimateDistinct(), 1, Math.min(present, runs()));
    }
    return distinct;
  }

  /** Whether the values are so few that so many bytes are little more than their codes need. */
  boolean isWellCoded(double bytes) {
    return distinct() * 16L < rows()
        && runs() > rows() / 2
        && bytes <= 1.05 * PackedArray.byteSize(rows(), DictionaryEncoding.width(distinct()));
  }

  /** Builds the dictionary, after which {@link #distinct} is exact. */
  DictionaryColumn code() {
    DictionaryColumn coded = DictionaryBuilder.code(vector, fingerprints());
    distinct = coded.dictionary().size();
    return coded;
  }

  /** The total length of the byte strings that are not NULL. */
  long totalLength() {
    if (totalLength < 0) {
      int[] lengths = ((BytesVector) vector).lengths();
      long total = 0;
      for (int row = 0; row < rows(); row++) {
        total += vector.isNull(row) ? 0 : lengths[row];
      }
      totalLength = total;
    }
    return totalLength;
  }

  private void fillNulls() {
    int last = 0;
    while (present > 0 && vector.isNull(last)) {
      last++;
    }
    for (int row = 0; row < rows(); row++) {
      if (!vector.isNull(row)) {
        last = row;
      } else if (vector instanceof BytesVector bytes) {
        bytes.starts()[row] = present == 0 ? 0 : bytes.start(last);
        bytes.lengths()[row] = present == 0 ? 0 : bytes.length(last);
      } else {
        long[] values = ((LongVector) vector).values();
        values[row] = present == 0 ? 0 : values[last];
      }
    }
  }
}
