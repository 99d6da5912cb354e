package io.colstore.store.write;

import io.colstore.store.segment.SegmentInfo;
import io.colstore.store.storage.FileKind;
import io.colstore.store.storage.Storage;
import java.io.Serializable;
import java.util.List;

/** The result of a writer: rows that are ready to be committed, in the order they were written. */
public record Written(List<Part> parts) implements Serializable {
  /** Some of the rows. */
  public sealed interface Part extends Serializable {
    int rows();
  }

  /** A durable segment file. */
  public record InSegment(SegmentInfo info) implements Part {
    @Override
    public int rows() {
      return info.rows();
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
