package io.colstore.it.bench;

import static io.colstore.it.bench.ManySegments.SPAN;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.table.Table;
import io.colstore.store.write.commit.RowPositions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.roaringbitmap.RoaringBitmap;

/** Selective queries and commits, on a table of 4 million segments and on one of 40,000. */
final class PlanningBench {
  private static final PerformanceTarget TARGET = new PerformanceTarget.AtMost(3);
  private static final Duration WARM_UP = Duration.ofSeconds(2);

  /** Of each kind: enough for many checkpoints, and for loose segments to go into parts. */
  private static final int COMMITS = 1600;

  private static final int SEGMENTS_PER_APPEND = 4;

  /** A table with the number of segments that it was generated with, and the first of them. */
  private record Generated(String path, int segments, SegmentInfo model) {
    static Generated at(String path, int segments) {
      ManySegments.generate(path, segments);
      return new Generated(
          path, segments, LongRows.internal(path).latest().segments().iterator().next().info());
    }

    Table table() {
      return LongRows.internal(path);
    }

    /** The keys of a segment that looks random. The factor is prime, so steps take each in turn. */
    Predicate keysAt(long step, Snapshot snapshot) {
      long others = (long) segments - ManySegments.WITH_FILES;
      long segment = ManySegments.WITH_FILES + Math.floorMod(step * 2_654_435_761L, others);
      return new Predicate.Test(
          snapshot.definition().sortKey().getFirst().id(),
          Ranges.between(new Value.OfLong(segment * SPAN), new Value.OfLong((segment + 1) * SPAN)));
    }
  }

  private final List<Generated> tables;
  private final Report report;

  private PlanningBench(List<Generated> tables, Report report) {
    this.tables = tables;
    this.report = report;
  }

  static void run(TpchData data, Report report) {
    int many = (int) (4_000_000 * data.scale());
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      List<Generated> tables =
          Progress.get(
              "Generating metadata",
              () ->
                  List.of(
                      Generated.at(local.path("many"), many),
                      Generated.at(local.path("few"), many / 100)));
      PlanningBench bench = new PlanningBench(tables, report);
      tables.forEach(bench::describe);
      bench.medians("A selective query", (each, _) -> query(local.session(), each));
      bench.medians(
          "The same with nothing replayed",
          (each, _) -> {
            each.table().forget();
            return query(local.session(), each);
          });
      bench.medians(
          "Choosing the segments for a random key",
          (each, round) -> {
            Snapshot latest = each.table().latest();
            return List.of(
                RowFactory.create(ScanPlan.of(latest, each.keysAt(round, latest)).rows()));
          });
      bench.means("A commit that appends", PlanningBench::append);
      bench.means("A commit that deletes at a random key", PlanningBench::delete);
    }
  }

  /** The query runs too, for its answer, but it reads only a few rows, and on the driver. */
  private static List<Row> query(SparkSession spark, Generated from) {
    return spark
        .sql(
            "SELECT c0, c7 FROM colstore.`%s` WHERE c0 >= %d AND c0 < %d AND c3 >= 0"
                .formatted(from.path, SPAN, ManySegments.WITH_FILES * SPAN))
        .collectAsList();
  }

  /** Returns the rows that it added. */
  private static long append(Generated to, int step) {
    Snapshot before = to.table().latest();
    SegmentInfo model = to.model;
    long first = to.segments + (long) step * SEGMENTS_PER_APPEND;
    ManySegments.append(
        to.table(),
        LongStream.range(first, first + SEGMENTS_PER_APPEND)
            .mapToObj(segment -> ManySegments.like(model, before.definition(), segment))
            .toList());
    return (long) model.rows() * SEGMENTS_PER_APPEND;
  }

  /** Finds a segment by its keys, and deletes one of its two rows or, every other time, both. */
  private static long delete(Generated from, int step) {
    Snapshot before = from.table().latest();
    RowPositions rows = new RowPositions();
    for (Slice slice : ScanPlan.of(before, from.keysAt(step, before)).task().slices()) {
      rows.add(slice.source().id(), RoaringBitmap.bitmapOfRange(0, 1 + step % 2));
    }
    from.table().begin(before, "DELETE").delete(rows).commit();
    return -rows.count();
  }

  private String nameOf(Generated table) {
    return table.equals(tables.getFirst()) ? "colstore" : table.segments + " segments";
  }

  private void medians(String measure, BiFunction<Generated, Integer, List<Row>> work) {
    InterleavedTimer timer =
        new InterleavedTimer(
            measure,
            tables.stream()
                .map(each -> new TimedWork(nameOf(each), round -> work.apply(each, round)))
                .toList());
    report.add(measure, Progress.get(measure, () -> timer.warm(WARM_UP).medians(31)), TARGET);
  }

  /** A median would leave out the commits that write a checkpoint or a part. */
  private void means(String measure, BiFunction<Generated, Integer, Long> commit) {
    long[] nanos = new long[tables.size()];
    long[] rows = tables.stream().mapToLong(each -> each.table().latest().liveRows()).toArray();
    Progress.run(
        measure,
        () -> {
          for (int step = 0; step < COMMITS; step++) {
            for (int turn = 0; turn < nanos.length; turn++) {
              int who = (step / CommitLog.CHECKPOINT_INTERVAL + turn) % nanos.length;
              long start = System.nanoTime();
              rows[who] += commit.apply(tables.get(who), step);
              nanos[who] += System.nanoTime() - start;
            }
          }
        });
    List<Figure> figures = new ArrayList<>();
    for (int who = 0; who < nanos.length; who++) {
      Table table = tables.get(who).table();
      table.forget();
      Answers.requireSame(
          measure,
          List.of(RowFactory.create(rows[who])),
          List.of(RowFactory.create(table.latest().liveRows())));
      figures.add(Figure.time(nameOf(tables.get(who)), (double) nanos[who] / COMMITS));
    }
    report.add(measure, figures, TARGET);
  }

  /** Tells what the metadata takes, on the heap and in files. */
  private void describe(Generated generated) {
    Table table = generated.table();
    // A table that has just been loaded has no checkpoint yet.
    while (!CommitLog.isCheckpoint(table.latest().version())) {
      table.begin(table.latest(), "PROGRESS").once("bench", table.latest().version()).commit();
    }
    table.forget();
    long empty = usedHeap();
    Snapshot latest = table.latest();
    long opened = usedHeap();
    Collection<LivePart> parts = latest.segments().parts().values();
    long read = latest.segments().stream().limit(20_000).count();
    long loaded = usedHeap();

    String text =
        "%,d segments are in %,d parts, with %,d bytes in a part's file for each. A checkpoint takes %s, and a snapshot %s of a heap of %,d MB. A segment that has been read takes %,d bytes there."
            .formatted(
                generated.segments,
                parts.size(),
                parts.stream().mapToLong(part -> part.file().bytes()).sum() / generated.segments,
                Figure.size("", Path.of(generated.path, FileKind.CHECKPOINT.name(latest.version())))
                    .text(),
                Figure.size("", opened - empty).text(),
                Runtime.getRuntime().maxMemory() >> 20,
                (loaded - opened) / read);
    report.addDetail(() -> text);
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
