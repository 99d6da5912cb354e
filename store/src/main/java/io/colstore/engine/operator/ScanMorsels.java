package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.physical.StageInput;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Value;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows of each morsel of a scan: a stretch of one part, or with cuts, all parts that may have
 * keys in one range. It never changes, so threads share it.
 */
final class ScanMorsels {
  /** Some rows of the part at an index. */
  record Stretch(int part, int from, int to) {}

  private final List<List<Stretch>> morsels = new ArrayList<>();

  ScanMorsels(StageInput.Scan scan, List<Long> cuts, int morselRows) {
    if (cuts.isEmpty()) {
      cutByRows(scan, Math.ceilDiv(morselRows, Batch.MAX_ROWS) * Batch.MAX_ROWS);
    } else {
      cutByKeys(scan, cuts.stream().mapToLong(Long::longValue).toArray());
    }
  }

  int count() {
    return morsels.size();
  }

  List<Stretch> get(int morsel) {
    return morsels.get(morsel);
  }

  private void cutByRows(StageInput.Scan scan, int step) {
    for (int part = 0; part < scan.parts().size(); part++) {
      Slice slice = scan.parts().get(part).slice();
      List<List<Stretch>> own = new ArrayList<>();
      int rows = part < scan.wholeParts() ? slice.rows() : step;
      for (int from = slice.from(); from < slice.to(); from += rows) {
        own.add(List.of(new Stretch(part, from, Math.min(slice.to(), from + rows))));
      }
      morsels.addAll(scan.lead() != null && scan.lead().descending() ? own.reversed() : own);
    }
  }

  /** There is a cut for each segment, so looking at every part for each would be quadratic. */
  private void cutByKeys(StageInput.Scan scan, long[] cuts) {
    IntStream.rangeClosed(0, cuts.length).forEach(_ -> morsels.add(new ArrayList<>()));
    for (int part = 0; part < scan.parts().size(); part++) {
      Slice slice = scan.parts().get(part).slice();
      Stretch whole = new Stretch(part, slice.from(), slice.to());
      FieldStatistics keys = scan.parts().get(part).statistics().get(scan.rangeField());
      boolean onlyNulls = keys != null && keys.nulls() == keys.rows();
      int first =
          keys != null && keys.min() instanceof Value.OfLong(long min) ? Ranges.rank(cuts, min) : 0;
      int last =
          keys != null && keys.max() instanceof Value.OfLong(long max)
              ? Ranges.rank(cuts, max)
              : onlyNulls ? 0 : cuts.length;
      // NULLs belong to the first range.
      if (keys != null && keys.nulls() > 0 && first > 0) {
        morsels.getFirst().add(whole);
      }
      for (int range = first; range <= last; range++) {
        morsels.get(range).add(whole);
      }
    }
  }
}
