package io.colstore.store.format.segment;

import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.io.Serializable;
import java.util.concurrent.atomic.LongAdder;

/**
 * A segment's file, as the log describes it.
 *
 * @param bytes its length, or -1 if that is not known
 * @param footerBytes the length of its footer with what follows that, or 0
 */
public record SegmentFile(long id, long bytes, int footerBytes) implements Serializable {
  /** A file of which only the id is known. */
  public SegmentFile(long id) {
    this(id, -1, 0);
  }

  String name() {
    return FileKind.SEGMENT.name(id);
  }

  Storage.Outline outline(LongAdder requests) {
    return new Storage.Outline(bytes, footerBytes, requests);
  }
}
