package io.colstore.store.write.load;

import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.WriteResult;
import java.io.Serializable;

/**
 * How much some rows are.
 *
 * @param fill 1 if their bytes are as many as a writer sorts at once
 */
public record Volume(long rows, double fill) implements Serializable {
  static final Volume NONE = new Volume(0, 0);

  /** However small the segments, fewer rows are not worth a task of their own. */
  private static final int MIN_RANGE_ROWS = 1 << 17;

  /** A writer cannot go past its bytes, as it can past a segment's rows, so some are kept free. */
  private static final double USABLE_BYTES = 0.85;

  static Volume of(StructVector batch) {
    long largest = batch.children().stream().mapToLong(Vector::bytes).max().orElse(0);
    return new Volume(batch.size(), TableWriter.fill(batch.bytes(), largest));
  }

  static Volume of(WriteResult.Part part) {
    return new Volume(
        part.rows(),
        switch (part) {
          case WriteResult.InSegment(SegmentInfo info) ->
              TableWriter.fill(info.decodedBytes(), info.largestColumnBytes());
          case WriteResult.InCommit few -> TableWriter.fill(few.arrow().length, 0);
        });
  }

  Volume plus(Volume other) {
    return new Volume(rows + other.rows, fill + other.fill);
  }

  /** How many segments they fill. */
  double segments(TableDefinition definition) {
    return Math.max((double) rows / definition.segmentRows(), fill);
  }

  /** How many ranges they fill, each of which one task sorts. A load of more than one is large. */
  double ranges(TableDefinition definition) {
    return Math.max(
        (double) rows / Math.max(definition.segmentRows(), MIN_RANGE_ROWS), fill / USABLE_BYTES);
  }
}
