package io.colstore.store.read.scan;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/** Bounds on the number of live rows that match a predicate, from statistics alone. */
public record RowEstimate(long minRows, long maxRows) {
  /** Uses the statistics of segments and of their zones. The delta has none. */
  public static RowEstimate of(Storage storage, Snapshot snapshot, Predicate predicate) {
    Schema schema = snapshot.definition().schema();
    return snapshot
        .candidates(predicate)
        .map(
            segment -> {
              Slice slice = Slice.of(segment, schema, predicate);
              if (slice == null) {
                return new RowEstimate(0, 0);
              }
              return slice.predicate().equals(Predicate.TRUE)
                  ? of(Predicate.TRUE, segment.liveRows())
                  : ofZones(storage, schema, slice);
            })
        .reduce(of(predicate, snapshot.delta().liveRows()), RowEstimate::plus);
  }

  private static RowEstimate ofZones(Storage storage, Schema schema, Slice slice) {
    RoaringBitmap deleted = slice.source().deleted(storage);
    RowEstimate total = new RowEstimate(0, 0);
    try (CloseableRowSource rows = slice.source().open(storage, Kernels.of(false))) {
      Map<Integer, List<FieldStatistics>> zones = new HashMap<>();
      for (int from = 0; from < slice.to(); from += ValueMatcher.MAX_ROWS) {
        int zone = from / ValueMatcher.MAX_ROWS;
        int to = Math.min(slice.to(), from + ValueMatcher.MAX_ROWS);
        Predicate left =
            slice
                .predicate()
                .given(
                    field -> {
                      Type stored = rows.storedType(field);
                      List<FieldStatistics> known = zones.computeIfAbsent(field, rows::zones);
                      return stored == null || known.isEmpty()
                          ? null
                          : known.get(zone).widened(stored, schema.field(field).type());
                    });
        total = total.plus(of(left, to - from - deleted.rangeCardinality(from, to)));
      }
    }
    return total;
  }

  private static RowEstimate of(Predicate left, long rows) {
    return new RowEstimate(
        left.equals(Predicate.TRUE) ? rows : 0, left.equals(Predicate.FALSE) ? 0 : rows);
  }

  private RowEstimate plus(RowEstimate other) {
    return new RowEstimate(minRows + other.minRows, maxRows + other.maxRows);
  }
}
