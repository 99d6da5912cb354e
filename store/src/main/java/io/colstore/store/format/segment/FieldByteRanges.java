package io.colstore.store.format.segment;

import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;

/** Where some fields lie in a segment's file, without their indexes. */
public record FieldByteRanges(Set<Integer> fields) {
  /** Has the storage start to fetch them, and the footer. */
  public void readAhead(Storage storage, SegmentFile segment, LongAdder requests) {
    String file = storage.describe(segment.name());
    storage.readAhead(
        segment.name(),
        segment.outline(requests),
        blob ->
            in(
                blob.attachment(
                    SegmentFooter.class, () -> SegmentFooter.read(blob, segment.id(), file))));
  }

  /** The sections of a field that follow each other are one range, and so one request. */
  private List<Storage.Range> in(SegmentFooter footer) {
    List<Storage.Range> ranges = new ArrayList<>();
    int previous = -1;
    for (Section section : footer.sections()) {
      boolean wanted = fields.contains(section.field()) && !section.isIndex();
      if (wanted) {
        long from = section.field() == previous ? ranges.removeLast().from() : section.offset();
        ranges.add(new Storage.Range(from, section.end()));
      }
      previous = wanted ? section.field() : -1;
    }
    return ranges;
  }
}
