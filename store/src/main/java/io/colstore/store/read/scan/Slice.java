package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.log.LiveSegment;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Some zones of a segment or of the delta.
 *
 * @param from the first row, at the start of a zone
 * @param predicate what is left to test once the source's statistics have been used
 */
public record Slice(SliceSource source, int from, int to, Predicate predicate)
    implements Serializable {
  /** A whole segment, or null if its statistics show that no row can match. */
  public static @Nullable Slice of(LiveSegment segment, Schema schema, Predicate predicate) {
    Predicate left = predicate.given(field -> segment.info().statistics(schema, field));
    return left.equals(Predicate.FALSE)
        ? null
        : new Slice(SliceSource.of(segment), 0, segment.info().rows(), left);
  }

  public int rows() {
    return to - from;
  }

  /** Some of its rows, from the start of a zone. */
  public Slice cut(int from, int to) {
    return new Slice(source, from, to, predicate);
  }
}
