package io.colstore.store.maintenance.merge;

import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import java.util.List;
import java.util.stream.Stream;

/**
 * A choice of what to merge, made from the log alone.
 *
 * @param delta whether the delta is taken too; then all inputs fit one step
 * @param groups each is some sorted runs, to be merged into one
 */
record MergePlan(boolean delta, List<List<List<LiveSegment>>> groups) {
  static MergePlan of(List<LiveSegment> run) {
    return new MergePlan(false, List.of(List.of(run)));
  }

  List<LiveSegment> segments() {
    return groups.stream().flatMap(List::stream).flatMap(List::stream).toList();
  }

  /** The ids of all that it reads. */
  List<Long> sources() {
    return Stream.concat(
            delta ? Stream.of(DeltaState.ID) : Stream.empty(),
            segments().stream().map(LiveSegment::id))
        .toList();
  }
}
