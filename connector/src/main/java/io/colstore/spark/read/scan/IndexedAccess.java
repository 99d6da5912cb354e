package io.colstore.spark.read.scan;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.Slice;
import java.util.HashSet;
import java.util.Set;

/** Tells from the log alone whether a slice's rows can be found without testing each. */
public final class IndexedAccess {
  private IndexedAccess() {}

  /** Whether an index, or the first column of the sort key, leads to the rows that may match. */
  public static boolean isSeekable(Snapshot snapshot, Slice slice) {
    LiveSegment segment = snapshot.segment(slice.source().id());
    Set<Integer> fields =
        new HashSet<>(segment == null ? snapshot.definition().indexed() : segment.info().indexed());
    if (segment != null) {
      segment.info().keys().sortKey().stream().limit(1).forEach(fields::add);
    }
    return isSeekable(slice.predicate(), fields);
  }

  private static boolean isSeekable(Predicate predicate, Set<Integer> fields) {
    return switch (predicate) {
      case Predicate.Test(int field, Ranges _) -> fields.contains(field);
      case Predicate.And and -> and.parts().stream().anyMatch(part -> isSeekable(part, fields));
      case Predicate.Or or -> or.parts().stream().allMatch(part -> isSeekable(part, fields));
      default -> false;
    };
  }
}
