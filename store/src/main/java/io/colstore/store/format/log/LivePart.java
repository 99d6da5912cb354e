package io.colstore.store.format.log;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.Storage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A part of a snapshot: its file, with the changes that the log has made to it since. */
public final class LivePart {
  private final PartFile file;
  private final Map<Long, SegmentPatch> patches;
  private final long changed;
  private final int size;
  private final long liveRows;
  private final long patchBytes;

  /**
   * Makes a part.
   *
   * @param patches by the segment's id; nobody changes the map
   * @param changed the version that wrote or last patched it
   */
  public LivePart(PartFile file, Map<Long, SegmentPatch> patches, long changed) {
    this.file = file;
    this.patches = patches;
    this.changed = changed;
    List<DeletionVector> kept =
        patches.values().stream().map(SegmentPatch::deletions).filter(Objects::nonNull).toList();
    size = file.size() - patches.size() + kept.size();
    liveRows = file.liveRows() - patches.values().stream().mapToLong(SegmentPatch::rowsLost).sum();
    patchBytes = kept.stream().mapToLong(each -> each.recent().serializedSizeInBytes()).sum();
  }

  public long id() {
    return file.id();
  }

  public PartFile file() {
    return file;
  }

  public Map<Long, SegmentPatch> patches() {
    return patches;
  }

  /** What the patches' bitmaps take in each checkpoint. */
  public long patchBytes() {
    return patchBytes;
  }

  public long changed() {
    return changed;
  }

  /** How many of its segments are still in the table. */
  public int size() {
    return size;
  }

  public long liveRows() {
    return liveRows;
  }

  /** Whether the file still lists a segment that has left the table. */
  public boolean hasRemovals() {
    return size < file.size();
  }

  /** The part with further patches, each in place of any that its segment had. */
  public LivePart with(Map<Long, SegmentPatch> more, long version) {
    Map<Long, SegmentPatch> all = new HashMap<>(patches);
    all.putAll(more);
    return new LivePart(file, all, version);
  }

  /** Whether its statistics leave room for a row that meets a predicate. */
  public boolean mayMatch(Schema schema, Predicate predicate) {
    return !predicate
        .given(field -> file.statistics().find(schema.field(field)))
        .equals(Predicate.FALSE);
  }

  /** Reads its segments, unless they are in memory. */
  public Stream<LiveSegment> segments(Storage storage) {
    Map<Long, LiveSegment> all = file.segments(storage);
    if (!all.keySet().containsAll(patches.keySet())) {
      throw misfit(storage);
    }
    return all.values().stream().map(listed -> patched(storage, listed)).filter(Objects::nonNull);
  }

  /** One of them, or null. */
  public @Nullable LiveSegment segment(Storage storage, long id) {
    LiveSegment listed = file.segments(storage).get(id);
    return listed == null ? null : patched(storage, listed);
  }

  private @Nullable LiveSegment patched(Storage storage, LiveSegment listed) {
    SegmentPatch patch = patches.get(listed.id());
    if (patch == null) {
      return listed;
    }
    LiveSegment now = patch.apply(listed);
    if ((now != null && !now.isSound())
        || listed.liveRows() - patch.rowsLost() != (now == null ? 0 : now.liveRows())) {
      throw misfit(storage);
    }
    return now;
  }

  private DamagedFileException misfit(Storage storage) {
    return new DamagedFileException(
        storage.describe(file.name()), "a patch in the log does not fit it");
  }

  void write(ByteWriter out) {
    SegmentPatch.write(patches, out.writeRecord(file::write));
    out.writeUnsigned(changed);
  }

  static LivePart read(ByteReader in) {
    return new LivePart(PartFile.read(in.readRecord()), SegmentPatch.read(in), in.readUnsigned());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LivePart that
        && file.equals(that.file)
        && patches.equals(that.patches)
        && changed == that.changed;
  }

  @Override
  public int hashCode() {
    return file.hashCode();
  }
}
