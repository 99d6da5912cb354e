package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.MeasureStatistics;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayList;
import java.util.List;

/** Answers an aggregate from the log, for the segments in which every row matches. */
final class StatisticsAggregation {
  private StatisticsAggregation() {}

  /** Takes such segments out of a stage, and returns their statistics for each measure, or none. */
  static List<FieldStatistics> take(StageBuilder builder, PlanNode.Aggregate group) {
    PlanNode.Scan scan = builder.scan;
    List<Measure> measures = group.measures();
    if (scan == null
        || group.partial()
        || !builder.steps.isEmpty()
        || !MeasureStatistics.suits(group.keys(), measures)) {
      return List.of();
    }
    List<FieldStatistics> total = List.of();
    List<Slice> read = new ArrayList<>();
    boolean zonesTell = true;
    for (Slice slice : builder.slices) {
      LiveSegment segment = scan.estimator().segment(slice);
      List<FieldStatistics> own = segment == null ? List.of() : summary(scan, segment, measures);
      zonesTell &= segment == null || !own.isEmpty();
      boolean enclosed =
          segment != null
              && slice.predicate().equals(Predicate.TRUE)
              && (segment.deletions().count() == 0
                  || measures.stream().allMatch(measure -> measure.argument() == null));
      List<FieldStatistics> both = enclosed ? plus(measures, total, own) : List.of();
      if (both.isEmpty()) {
        read.add(slice);
      } else {
        total = both;
      }
    }
    builder.slices = read;
    builder.work = scan.estimator().work(read, zonesTell);
    builder.stored = builder.work;
    return total;
  }

  private static List<FieldStatistics> summary(
      PlanNode.Scan scan, LiveSegment segment, List<Measure> measures) {
    return MeasureStatistics.of(
        measures,
        segment.liveRows(),
        slot -> {
          Field field = scan.stored(slot);
          return field == null
              ? null
              : segment.info().statistics(scan.estimator().schema, field.id());
        });
  }

  /** Both together, or none if that loses what a measure needs. */
  private static List<FieldStatistics> plus(
      List<Measure> measures, List<FieldStatistics> total, List<FieldStatistics> more) {
    if (total.isEmpty() || more.isEmpty()) {
      return more;
    }
    List<FieldStatistics> both = new ArrayList<>();
    for (int i = 0; i < measures.size(); i++) {
      both.add(total.get(i).plus(more.get(i)));
      if (!MeasureStatistics.tells(measures.get(i), both.getLast())) {
        return List.of();
      }
    }
    return both;
  }
}
