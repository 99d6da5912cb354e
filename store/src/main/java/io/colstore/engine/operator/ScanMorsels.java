package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.physical.StageInput;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The rows of each morsel of a scan: a stretch of one part, or with cuts, all parts that may have
 * keys in one range.
 */
final class ScanMorsels {
  /** Some rows of the part at an index. */
  record Stretch(int part, int from, int to) {}

  private final List<List<Stretch>> morsels = new ArrayList<>();

  ScanMorsels(StageInput.Scan scan, List<Long> cuts, int morselRows) {
    if (cuts.isEmpty()) {
      cutByRows(scan, Math.ceilDiv(morselRows, Batch.MAX_ROWS) * Batch.MAX_ROWS);
    } else {
      cutByKeys(scan, cuts);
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

  private void cutByKeys(StageInput.Scan scan, List<Long> cuts) {
    IntFunction<Slice> slices = part -> scan.parts().get(part).slice();
    for (List<Integer> parts : scan.partsByRange(cuts)) {
      morsels.add(
          parts.stream()
              .map(part -> new Stretch(part, slices.apply(part).from(), slices.apply(part).to()))
              .toList());
    }
  }
}
