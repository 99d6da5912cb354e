package io.colstore.engine.optimizer;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.logical.Relation;
import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SubstringCondition;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.encoding.DistinctSketch;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.SegmentStatistics;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.Slice;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the log's statistics tell of a scan. */
final class ScanEstimator {
  /** The share of rows that pass a test of which statistics say nothing. */
  private static final double UNKNOWN_SHARE = 0.15;

  /** With more sorted runs than about this, a range of keys touches too many segments. */
  private static final int MAX_OVERLAP = 16;

  private static final int SAMPLE_ROWS = 512;
  private static final double SKETCH_ERROR = 1.3;

  final Relation.Scan scan;
  final Schema schema;
  final List<Slice> slices;
  private final Map<Integer, List<FieldStatistics>> statistics = new HashMap<>();
  private final Map<Integer, Double> distinct = new HashMap<>();
  private final List<LiveSegment> segments;
  private final Map<Long, LiveSegment> byId = new HashMap<>();

  /** The live rows of what is not skipped. */
  final double rows;

  ScanEstimator(Relation.Scan scan) {
    this.scan = scan;
    schema = scan.snapshot().definition().schema();
    ScanPlan plan = ScanPlan.of(scan.snapshot(), scan.predicate());
    slices = plan.task().slices();
    rows = (double) plan.rows();
    segments = plan.segments();
    segments.forEach(segment -> byId.put(segment.id(), segment));
  }

  /** Null for the delta. */
  @Nullable LiveSegment segment(Slice slice) {
    return byId.get(slice.source().id());
  }

  private List<FieldStatistics> statistics(int field) {
    return statistics.computeIfAbsent(
        field, _ -> segments.stream().map(each -> each.info().statistics(schema, field)).toList());
  }

  private @Nullable FieldStatistics total(int field) {
    return statistics(field).stream().reduce(FieldStatistics::plus).orElse(null);
  }

  private static double span(@Nullable FieldStatistics known) {
    return known != null
            && known.min() instanceof Value.OfLong(long min)
            && known.max() instanceof Value.OfLong(long max)
        ? (double) max - (double) min + 1
        : Double.MAX_VALUE;
  }

  double distinct(int field) {
    return distinct.computeIfAbsent(field, this::estimateDistinct);
  }

  /** The same for the values that the predicate's own tests of the field let through. */
  double distinctMatching(int field) {
    double values = distinct(field);
    for (Predicate part : scan.predicate().conjuncts()) {
      if (part instanceof Predicate.Test(int tested, Ranges ranges) && tested == field) {
        values *= share(field, ranges);
      }
    }
    return Math.max(1, values);
  }

  private double estimateDistinct(int field) {
    FieldStatistics all = total(field);
    if (all == null || all.rows() < rows / 2) {
      return distinctInDelta(field);
    }
    if (all.distinct() == 0) {
      return Math.max(1, rows);
    }
    double sum = statistics(field).stream().mapToLong(FieldStatistics::distinct).sum();
    double among = isSorted(field) ? sum : amongSegments(field, all, sum);
    return Math.max(1, Math.min(among, Math.min(rows, span(all))));
  }

  /** It lies between what the segments have if they share all their values, and if none. */
  private double amongSegments(int field, FieldStatistics all, double sum) {
    DistinctSketch together = null;
    double sketched = 0;
    for (LiveSegment segment : segments) {
      SegmentStatistics.Summary summary = segment.info().summaries().find(field);
      if (summary != null && summary.sketch() != null) {
        together = together == null ? summary.sketch() : together.plus(summary.sketch());
        sketched += (double) summary.statistics().distinct();
      }
    }
    if (together == null || sketched < sum / 2) {
      // Where values seldom repeat within a segment, other segments have others.
      return sum * 3 > all.rows() ? sum : all.distinct();
    }
    // Both ends are common, and are known more exactly than a sketch tells.
    double estimate = together.estimate() * sum / sketched;
    return estimate * SKETCH_ERROR > sum
        ? sum
        : estimate < all.distinct() * SKETCH_ERROR ? all.distinct() : estimate;
  }

  /**
   * A small table lies in the delta, which has no statistics, so some of its rows are looked at.
   */
  private double distinctInDelta(int field) {
    Slice delta = slices.isEmpty() ? null : slices.getLast();
    if (delta == null || segment(delta) != null) {
      return 1;
    }
    int count = Math.min(SAMPLE_ROWS, delta.rows());
    Set<@Nullable Value> seen = new HashSet<>();
    try (CloseableRowSource open = delta.source().open(scan.storage(), Kernels.of(false))) {
      Vector sample = ColumnReader.readAll(open, schema.field(field), RowSelection.range(0, count));
      IntStream.range(0, count).forEach(row -> seen.add(sample.get(row)));
    }
    return Math.max(1, seen.size() * 8 < count ? seen.size() : rows * seen.size() / count);
  }

  /** Whether a string has many values in a segment, and yet few enough to be kept as codes. */
  boolean hasLargeDictionaries(Field field, int morselRows) {
    return field.type().layout() == Type.Layout.BYTES
        && statistics(field.id()).stream()
            .anyMatch(
                each -> each.distinct() > morselRows / 4 && each.distinct() < each.rows() / 2);
  }

  /** About how many bytes a value takes when decoded. */
  double width(Field field) {
    double bytes = segments.stream().mapToLong(each -> each.info().decodedBytes(field)).sum();
    double stored = segments.stream().mapToLong(each -> each.info().rows()).sum();
    return Math.max(Long.BYTES, bytes / Math.max(1, stored));
  }

  double matches() {
    return rows * share(scan.predicate());
  }

  private double share(Predicate predicate) {
    return switch (predicate) {
      case Predicate.And and ->
          and.parts().stream().mapToDouble(this::share).reduce(1, (a, b) -> a * b);
      case Predicate.Or or ->
          1 - or.parts().stream().mapToDouble(part -> 1 - share(part)).reduce(1, (a, b) -> a * b);
      case Predicate.Null(int field, boolean isNull) -> {
        FieldStatistics all = total(field);
        double unknown = isNull ? UNKNOWN_SHARE : 0;
        double nulls = all == null ? unknown : (double) all.nulls() / all.rows();
        yield isNull ? nulls : 1 - nulls;
      }
      case Predicate.Test(int field, Condition condition) ->
          switch (condition) {
            case SubstringCondition part -> part.negated() ? 1 - UNKNOWN_SHARE : UNKNOWN_SHARE;
            case Ranges ranges -> share(field, ranges);
          };
    };
  }

  private double share(int field, Ranges ranges) {
    FieldStatistics all = total(field);
    double point = 1 / distinct(field);
    double share = 0;
    for (int i = 0; i < ranges.size(); i += 2) {
      Value.Scalar from = ranges.bound(i);
      Value.Scalar until = i + 1 < ranges.size() ? ranges.bound(i + 1) : null;
      if (until != null && until.equals(from.next())) {
        share += point;
      } else if (all != null
          && all.min() instanceof Value.OfLong(long min)
          && all.max() instanceof Value.OfLong(long max)
          && !Scalars.isFloating(schema.field(field).type())) {
        double low = (double) Math.max(min, ((Value.OfLong) from).value());
        double high = until instanceof Value.OfLong(long end) ? (double) end : Double.MAX_VALUE;
        share += Math.max(point, (Math.min(high, (double) max + 1) - low) / span(all));
      } else {
        share += until == null || from.equals(from.least()) ? 0.5 : Math.max(point, UNKNOWN_SHARE);
      }
    }
    return Math.min(1, share);
  }

  private boolean isSorted(int field) {
    List<Field> key = scan.snapshot().definition().sortKey();
    return !key.isEmpty()
        && key.getFirst().id() == field
        && segments.stream().allMatch(each -> each.info().range(key) != null);
  }

  /** Whether rows with given values of a field are found without looking at the others. */
  boolean isSearchable(int field) {
    return isSorted(field)
        || segments.stream().allMatch(each -> each.info().indexed().contains(field));
  }

  /** About how many rows of some slices must be looked at. */
  double work(List<Slice> read, boolean summarized) {
    double share = 1;
    for (Predicate part : scan.predicate().conjuncts()) {
      if (part instanceof Predicate.Test(int field, Ranges _) && isSearchable(field)) {
        share *= share(part);
      }
    }
    double work = 0;
    for (Slice slice : read) {
      LiveSegment segment = segment(slice);
      double zones =
          segment != null && summarized && slice.predicate().fields().allMatch(this::isSorted)
              ? 2.0 + segment.deletions().count()
              : Double.MAX_VALUE;
      work += Math.min(slice.rows() * share, zones * Batch.MAX_ROWS) + Batch.MAX_ROWS;
    }
    return work;
  }

  /** Whether ranges of a field cut the scan into morsels of about the wanted size. */
  boolean canCut(Field field, int morselRows) {
    if (segments.isEmpty()
        || field.type().layout() != Type.Layout.LONG
        || Scalars.isFloating(field.type())
        || !isSorted(field.id())) {
      return false;
    }
    double spans = statistics(field.id()).stream().mapToDouble(ScanEstimator::span).sum();
    return spans / MAX_OVERLAP <= span(total(field.id()))
        && rows / distinct(field.id()) <= morselRows / 4.0;
  }

  /** Ascending values of such a field, at least one, with about so many rows between them. */
  List<Long> cuts(int field, int morselRows) {
    int most = 4096;
    double perCut = Math.max(morselRows, rows / most);
    NavigableSet<Long> cuts = new TreeSet<>(List.of(0L));
    for (FieldStatistics known : statistics(field)) {
      if (known.min() instanceof Value.OfLong(long min)) {
        double count = Math.ceil(known.rows() / perCut);
        cuts.add(min);
        for (int i = 1; i < count; i++) {
          cuts.add((long) (min + span(known) * i / count));
        }
      }
    }
    return List.copyOf(cuts);
  }
}
