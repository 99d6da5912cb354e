package io.colstore.store.format.segment;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Computes the statistics of a column, zone by zone. */
public final class ZoneStatistics {
  /** Longer strings are cut to bounds of this length. */
  static final int MAX_BOUND_BYTES = 64;

  private ZoneStatistics() {}

  public static List<FieldStatistics> of(Type type, Vector column) {
    boolean summed =
        type instanceof Type.Decimal
            || (type instanceof Type.Primitive primitive && primitive.isInteger());
    List<FieldStatistics> zones = new ArrayList<>();
    for (int from = 0; from < column.size(); from += ValueMatcher.MAX_ROWS) {
      zones.add(
          ofZone(column, from, Math.min(column.size(), from + ValueMatcher.MAX_ROWS), summed));
    }
    return zones;
  }

  private static FieldStatistics ofZone(Vector column, int from, int to, boolean summed) {
    int nulls =
        column.hasNulls() ? (int) IntStream.range(from, to).filter(column::isNull).count() : 0;
    return switch (column) {
      case LongVector longs when nulls < to - from -> ofLongs(longs, from, to, nulls, summed);
      case BytesVector strings when nulls < to - from -> ofBytes(strings, from, to, nulls);
      default -> new FieldStatistics(to - from, nulls, null, null, true, null, 0);
    };
  }

  private static FieldStatistics ofLongs(
      LongVector column, int from, int to, int nulls, boolean summed) {
    long[] values = column.values();
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    long sum = 0;
    for (int row = from; row < to; row++) {
      if (nulls == 0 || !column.isNull(row)) {
        min = Math.min(min, values[row]);
        max = Math.max(max, values[row]);
        sum += values[row];
      }
    }
    long safe = Long.MAX_VALUE / (to - from);
    boolean exactSum = summed && min >= -safe && max <= safe;
    return new FieldStatistics(
        to - from,
        nulls,
        new Value.OfLong(min),
        new Value.OfLong(max),
        true,
        exactSum ? sum : null,
        0);
  }

  private static FieldStatistics ofBytes(BytesVector column, int from, int to, int nulls) {
    int min = -1;
    int max = -1;
    int minFirst = Integer.MAX_VALUE;
    int maxFirst = Integer.MIN_VALUE;
    for (int row = from; row < to; row++) {
      if (nulls > 0 && column.isNull(row)) {
        continue;
      }
      // The first byte settles most comparisons.
      int first = column.length(row) == 0 ? -1 : column.data()[column.start(row)] & 0xFF;
      if (first < minFirst || (first == minFirst && column.compare(row, column, min) < 0)) {
        min = row;
        minFirst = first;
      }
      if (first > maxFirst || (first == maxFirst && column.compare(row, column, max) > 0)) {
        max = row;
        maxFirst = first;
      }
    }
    boolean wholeMax = column.length(max) <= MAX_BOUND_BYTES;
    return new FieldStatistics(
        to - from,
        nulls,
        cut(column, min),
        wholeMax ? cut(column, max) : cut(column, max).afterPrefix(),
        wholeMax && column.length(min) <= MAX_BOUND_BYTES,
        null,
        0);
  }

  private static Value.OfBytes cut(BytesVector column, int row) {
    int start = column.start(row);
    return new Value.OfBytes(
        Arrays.copyOfRange(
            column.data(), start, start + Math.min(MAX_BOUND_BYTES, column.length(row))));
  }
}
