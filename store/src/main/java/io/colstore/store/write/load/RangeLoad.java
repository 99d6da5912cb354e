package io.colstore.store.write.load;

import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.Routing;
import io.colstore.store.write.WriteResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Ends a load into a sorted table, so that its rows are one run in each partition.
 *
 * <pre>
 * each task's rows  -+- in order, or few --&gt; written
 *                    +- otherwise --&gt; set aside --&gt; sampled --&gt; shuffled by range --&gt; written
 * </pre>
 *
 * <p>If the tasks that wrote their rows turn out to overlap, those rows are shuffled too. With a
 * sequence column, a shuffle by primary key comes first and leaves one row for each key, while it
 * is still known which came last.
 */
public final class RangeLoad {
  /** Of a range. What is left is for the error of the sample. */
  private static final double FILL = 0.9;

  private static final int SAMPLES = 1 << 20;
  private static final int MIN_SAMPLES_PER_RANGE = 64;
  private static final int MAX_SAMPLES_PER_RANGE = 2048;

  /** The mergers leave a run alone beside one that is so many times as large. */
  private static final int RUN_RATIO = 8;

  /** The rows of a partition that finds the winners of keys are on the heap, so there are more. */
  private static final int KEY_PARTITIONS_PER_RANGE = 8;

  private final Storage storage;
  private final TableDefinition definition;
  private final List<WriteResult> written;
  private final Volume aside;

  /** Takes what each task has written and set aside, in the order of the tasks. */
  public RangeLoad(
      Storage storage,
      TableDefinition definition,
      List<WriteResult> written,
      List<SetAside> aside) {
    this.storage = storage;
    this.definition = definition;
    this.written = written;
    this.aside = aside.stream().map(SetAside::volume).reduce(Volume.NONE, Volume::plus);
  }

  /**
   * The parts to commit. They take the place of the tasks' own, whose files it has removed unless
   * they are among them. After a failure the tasks' own are still the caller's.
   *
   * @param setAside gives a partition for each task, with the rows that it set aside
   */
  public List<WriteResult> finish(Supplier<Cluster.Partitions<StructVector>> setAside) {
    LoadTasks tasks = new LoadTasks(storage, definition);
    Volume all = parts().map(Volume::of).reduce(aside, Volume::plus);
    boolean large = all.ranges(definition) > 1;
    // Of rows that tie for a key the last wins, so with a sequence column none may change places.
    boolean keepsPlaces = aside.rows() == 0 || definition.sequence().isEmpty();
    if (large && !(keepsPlaces && isMostlyInPlace(all.rows()))) {
      List<WriteResult> own = written;
      List<WriteResult> sorted =
          sort(
              tasks,
              all,
              setAside.get().map((task, rows) -> Stream.concat(tasks.read(own.get(task)), rows)));
      written.forEach(result -> result.discard(storage));
      return sorted;
    }
    if (aside.rows() == 0) {
      return written;
    }
    if (aside.ranges(definition) > 1) {
      return Stream.concat(written.stream(), sort(tasks, aside, setAside.get()).stream()).toList();
    }
    List<WriteResult> rest = write(tasks, setAside.get());
    return IntStream.range(0, rest.size())
        .boxed()
        .flatMap(task -> Stream.of(written.get(task), rest.get(task)))
        .toList();
  }

  private Stream<WriteResult.Part> parts() {
    return written.stream().flatMap(result -> result.parts().stream());
  }

  /** Whether so many rows are in segments that overlap none before them that the mergers rest. */
  private boolean isMostlyInPlace(long rows) {
    List<SegmentInfo> segments = new ArrayList<>();
    parts()
        .forEach(
            part -> {
              if (part instanceof WriteResult.InSegment(SegmentInfo info)) {
                segments.add(info);
              }
            });
    segments.sort(
        Comparator.<SegmentInfo, Value.Items>comparing(
                info -> info.keys().first(), RowSorter::compare)
            .thenComparing(info -> info.keys().last(), RowSorter::compare));
    Map<Value.Items, Value.Items> ends = new HashMap<>();
    long inPlace = 0;
    for (SegmentInfo info : segments) {
      Value.Items end = ends.get(info.partition());
      if (end == null || RowSorter.compare(end, info.keys().first()) <= 0) {
        inPlace += info.rows();
        ends.put(info.partition(), info.keys().last());
      }
    }
    return (rows - inPlace) * RUN_RATIO <= inPlace;
  }

  private List<WriteResult> sort(
      LoadTasks tasks, Volume volume, Cluster.Partitions<StructVector> input) {
    Cluster.Partitions<StructVector> rows = input;
    double size = volume.ranges(definition);
    if (!definition.sequence().isEmpty()) {
      int partitions = (int) Math.ceil(Math.max(size, volume.fill() * KEY_PARTITIONS_PER_RANGE));
      rows =
          input
              .shuffle(
                  partitions,
                  (_, batches) -> batches.flatMap(batch -> tasks.byPrimaryKey(batch, partitions)))
              .map((_, pieces) -> tasks.winners(pieces));
    }
    int rate = Math.clamp((long) (SAMPLES / size), MIN_SAMPLES_PER_RANGE, MAX_SAMPLES_PER_RANGE);
    List<RangeBounds.Place> samples = new ArrayList<>();
    rows.run(
        "sample the keys for " + storage.location(),
        (sender, batches) -> tasks.sample(sender, batches, rate),
        (_, more) -> samples.addAll(more));
    RangeBounds bounds = RangeBounds.of(samples, (int) (samples.size() / (rate * FILL)) + 1);
    return write(
        tasks,
        rows.shuffle(
                bounds.ranges(),
                (sender, batches) -> batches.flatMap(batch -> tasks.byRange(sender, batch, bounds)))
            .map((_, pieces) -> Routing.decode(pieces)));
  }

  private List<WriteResult> write(LoadTasks tasks, Cluster.Partitions<StructVector> rows) {
    Map<Integer, WriteResult> results = new TreeMap<>();
    try {
      rows.run("write " + storage.location(), (_, batches) -> tasks.write(batches), results::put);
    } catch (Throwable e) {
      // A cluster may throw checked exceptions unannounced.
      results.values().forEach(result -> result.discard(storage));
      throw e;
    }
    return List.copyOf(results.values());
  }
}
