package io.colstore.store.format.log;

import io.colstore.store.data.type.Schema;
import io.colstore.store.format.segment.CombinedStatistics;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A file that lists some of a large table's segments, and what the log says of it: enough to count
 * and to skip them unread. The ids come first, so that a search for one segment reads little.
 *
 * <pre>
 * header | the ids, ascending (8 each) | CRC32C (4) | the segments | CRC32C (4)
 * </pre>
 */
public final class PartFile {
  private static final int MAX_SEGMENTS = 1 << 20;

  private final long id;
  private final long bytes;
  private final int size;
  private final long liveRows;
  private final CombinedStatistics statistics;

  /** Kept once they are read: they take a hundredth of what the segments do. */
  private volatile long @Nullable [] ids;

  private final PartCache.Slot loaded = new PartCache.Slot();

  private PartFile(long id, long bytes, int size, long liveRows, CombinedStatistics statistics) {
    this.id = id;
    this.bytes = bytes;
    this.size = size;
    this.liveRows = liveRows;
    this.statistics = statistics;
  }

  /** Writes a new file, durably. */
  public static PartFile create(Storage storage, List<LiveSegment> segments, Schema schema) {
    long id = FileKind.newId();
    long[] ids = segments.stream().mapToLong(LiveSegment::id).sorted().toArray();
    ByteWriter out = FileKind.PART.start(id).writeRaw(ids, ids.length);
    out.writeInt(out.checksum());
    segments.forEach(segment -> segment.write(out));
    PartFile file =
        new PartFile(
            id,
            out.size() + Integer.BYTES,
            ids.length,
            segments.stream().mapToLong(LiveSegment::liveRows).sum(),
            CombinedStatistics.of(
                segments.stream().map(LiveSegment::info).toList(),
                schema,
                storage.describe(FileKind.PART.name(id))));
    FileKind.PART.write(storage, id, out);
    file.ids = ids;
    return file;
  }

  public long id() {
    return id;
  }

  public String name() {
    return FileKind.PART.name(id);
  }

  /** The length of the file. */
  public long bytes() {
    return bytes;
  }

  /** How many segments it lists. */
  public int size() {
    return size;
  }

  long liveRows() {
    return liveRows;
  }

  public CombinedStatistics statistics() {
    return statistics;
  }

  boolean knowsIds() {
    return ids != null;
  }

  /** The ids of its segments, ascending. Nobody changes the array. */
  public long[] ids(Storage storage) {
    long[] known = ids;
    if (known == null) {
      int length = FileKind.HEADER_BYTES + size * Long.BYTES + Integer.BYTES;
      known = readIds(FileKind.PART.readStart(storage, id, length));
      ids = known;
    }
    return known;
  }

  boolean lists(Storage storage, long segment) {
    return Arrays.binarySearch(ids(storage), segment) >= 0;
  }

  private long[] readIds(ByteReader in) {
    in.require(in.remaining() >= (long) size * Long.BYTES, "it ends too early");
    long[] read = new long[size];
    for (int i = 0; i < size; i++) {
      read[i] = in.readId();
      in.require(i == 0 || read[i - 1] < read[i], "its ids are out of order");
    }
    return read;
  }

  /** Its segments by id, in their order. Nobody changes the map. */
  Map<Long, LiveSegment> segments(Storage storage) {
    return loaded.get(bytes, () -> load(storage));
  }

  private Map<Long, LiveSegment> load(Storage storage) {
    try (Storage.Blob blob = FileKind.PART.open(storage, id)) {
      return parse(FileKind.PART.unseal(storage, id, blob));
    }
  }

  private Map<Long, LiveSegment> parse(ByteReader in) {
    long[] listed = readIds(in);
    in.readInt();
    Map<Long, LiveSegment> segments = LinkedHashMap.newLinkedHashMap(size);
    for (int i = 0; i < size; i++) {
      LiveSegment segment = ByteReader.blame(in.file(), () -> LiveSegment.read(in));
      in.require(
          segment.isSound() && Arrays.binarySearch(listed, segment.id()) >= 0,
          "a segment in it makes no sense");
      segments.put(segment.id(), segment);
    }
    in.require(
        segments.size() == size
            && segments.values().stream().mapToLong(LiveSegment::liveRows).sum() == liveRows,
        "it does not hold the rows that the log counts");
    ids = listed;
    return segments;
  }

  void write(ByteWriter out) {
    statistics.write(
        out.writeLong(id).writeUnsigned(bytes).writeUnsigned(size).writeUnsigned(liveRows));
  }

  static PartFile read(ByteReader in) {
    return new PartFile(
        in.readId(),
        in.readCount(),
        in.readCount(MAX_SEGMENTS),
        in.readUnsigned(),
        CombinedStatistics.read(in));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartFile that
        && id == that.id
        && bytes == that.bytes
        && size == that.size
        && liveRows == that.liveRows
        && statistics.equals(that.statistics);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id);
  }
}
