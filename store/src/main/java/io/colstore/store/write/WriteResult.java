package io.colstore.store.write;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import java.io.Serializable;
import java.util.List;

/** The result of a writer: rows that are ready to be committed, in the order they were written. */
public record WriteResult(List<Part> parts) implements Serializable {
  /** Some of the rows. */
  public sealed interface Part extends Serializable {
    int rows();

    /** A scan of the rows that match. */
    ScanTask task(Schema schema, Predicate predicate);
  }

  /** Few enough rows for the delta, as the Arrow IPC that a commit carries. */
  public record InCommit(int rows, byte[] arrow) implements Part {
    @Override
    public ScanTask task(Schema schema, Predicate predicate) {
      return ScanTask.of(
          List.of(new Slice(new SliceSource.OfArrow(rows, arrow), 0, rows, predicate)),
          schema,
          predicate);
    }
  }

  /** A durable segment file. */
  public record InSegment(SegmentInfo info) implements Part {
    @Override
    public int rows() {
      return info.rows();
    }

    @Override
    public ScanTask task(Schema schema, Predicate predicate) {
      Slice slice = Slice.of(new LiveSegment(info, DeletionVector.NONE), schema, predicate);
      return ScanTask.of(slice == null ? List.of() : List.of(slice), schema, predicate);
    }
  }

  public long rows() {
    return parts.stream().mapToLong(Part::rows).sum();
  }

  /** Removes the files, which no commit may name. */
  public void discard(Storage storage) {
    for (Part part : parts) {
      if (part instanceof InSegment(SegmentInfo info)) {
        storage.delete(FileKind.SEGMENT.name(info.id()));
      }
    }
  }
}
