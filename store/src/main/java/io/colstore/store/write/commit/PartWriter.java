package io.colstore.store.write.commit;

import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.PartFile;
import io.colstore.store.format.segment.KeyRange;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes segments into new parts, so that those which a query wants together lie together. */
final class PartWriter {
  /**
   * A query tests every part, and every segment of the parts that it cannot skip. With this many in
   * a part, both are about the same work at 4 million segments.
   */
  private static final int SEGMENTS = 2048;

  /** The system property by which tests give small tables parts. */
  private static final String SEGMENTS_PROPERTY = "colstore.test.partSegments";

  /** The statistics in one part, which bound it for a table of very many columns. */
  private static final long MAX_BYTES = 8 << 20;

  private record Placed(LiveSegment segment, Value.Items partition, Value.@Nullable Items key) {}

  private static final Comparator<Placed> ORDER =
      Comparator.comparing(Placed::partition, RowSorter::compare)
          .thenComparing(Placed::key, Comparator.nullsFirst(RowSorter::compare));

  private PartWriter() {}

  /** The most segments in a part. */
  static int capacity() {
    return Integer.getInteger(SEGMENTS_PROPERTY, SEGMENTS);
  }

  /** Writes parts of equal size, and hands each over as soon as its file exists. */
  static void write(
      Storage storage,
      TableDefinition definition,
      List<LiveSegment> segments,
      Consumer<PartFile> written) {
    List<LiveSegment> sorted =
        segments.stream()
            .map(segment -> place(segment, definition))
            .sorted(ORDER)
            .map(Placed::segment)
            .toList();
    long bytes = sorted.stream().mapToLong(PartWriter::bytes).sum();
    long size = sorted.size();
    long count =
        Math.min(size, Math.max(Math.ceilDiv(size, capacity()), Math.ceilDiv(bytes, MAX_BYTES)));
    for (long part = 0; part < count; part++) {
      List<LiveSegment> taken =
          sorted.subList((int) (part * size / count), (int) ((part + 1) * size / count));
      written.accept(PartFile.create(storage, taken, definition.schema()));
    }
  }

  private static long bytes(LiveSegment segment) {
    return (long) segment.info().summaries().bytes().length
        + segment.deletions().recent().serializedSizeInBytes();
  }

  /** Buckets are left out: the bounds of a part say nothing of them. */
  private static Placed place(LiveSegment segment, TableDefinition definition) {
    List<Partitioner> partitioners = definition.keys().partitions();
    List<@Nullable Value> partition = new ArrayList<>();
    for (int i = 0; i < partitioners.size(); i++) {
      if (partitioners.get(i).kind() != Partitioner.Kind.BUCKET) {
        partition.add(segment.info().partition().items().get(i));
      }
    }
    KeyRange keys = segment.info().range(definition.sortKey());
    return new Placed(segment, new Value.Items(partition), keys == null ? null : keys.first());
  }
}
