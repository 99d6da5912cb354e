package io.colstore.store.format.log;

import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What has become of a segment since its part was written.
 *
 * @param rowsLost how many fewer live rows it has than the part says
 * @param deletions all of its deleted rows, or null if it has left the table
 */
public record SegmentPatch(int rowsLost, @Nullable DeletionVector deletions) {
  /** The segment as it is now, or null if it is gone. */
  public @Nullable LiveSegment apply(LiveSegment listed) {
    return deletions == null ? null : new LiveSegment(listed.info(), deletions);
  }

  static void write(Map<Long, SegmentPatch> patches, ByteWriter out) {
    out.writeList(
        patches.entrySet(),
        (patch, to) ->
            to.writeLong(patch.getKey())
                .writeUnsigned(patch.getValue().rowsLost)
                .writeOptional(patch.getValue().deletions, DeletionVector::write));
  }

  static Map<Long, SegmentPatch> read(ByteReader in) {
    Map<Long, SegmentPatch> patches = new HashMap<>();
    in.readList(
            from ->
                Map.entry(
                    from.readId(),
                    new SegmentPatch(from.readCount(), from.readOptional(DeletionVector::read))))
        .forEach(patch -> patches.put(patch.getKey(), patch.getValue()));
    return patches;
  }
}
