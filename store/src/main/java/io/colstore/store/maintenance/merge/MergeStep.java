package io.colstore.store.maintenance.merge;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.SliceSource;
import java.io.Serializable;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * The part of a merge that one thread does, and that is committed whole. Steps of a merge take
 * disjoint rows and key ranges, so they can run anywhere and in any order.
 *
 * @param pieces the rows to take; those that are deleted in their source are left out
 * @param deltaStart the row that the delta began with
 * @param segmentRows the most rows in each segment that it writes
 */
public record MergeStep(
    TableDefinition definition, List<Piece> pieces, long deltaStart, int segmentRows)
    implements Serializable {
  /** The positions of a source from {@code from} up to {@code to}. */
  public record Piece(SliceSource source, int from, int to) implements Serializable {
    RoaringBitmap live(Storage storage) {
      RoaringBitmap live = RoaringBitmap.bitmapOfRange(from, to);
      live.andNot(source.deleted(storage));
      return live;
    }
  }

  /** What a step wrote: durable files that no commit names yet. */
  public record Output(List<SegmentInfo> segments) implements Serializable {
    public void discard(Storage storage) {
      for (SegmentInfo segment : segments) {
        storage.delete(FileKind.SEGMENT.name(segment.id()));
        storage.delete(FileKind.MOVES.name(segment.id()));
      }
    }
  }

  List<Long> sources() {
    return pieces.stream().map(piece -> piece.source.id()).toList();
  }

  /** Writes the merged segments. It changes nothing that a reader sees. */
  public Output run(Storage storage) {
    try (MergeStepWriter writer = new MergeStepWriter(storage, this)) {
      return writer.write();
    }
  }
}
