package io.colstore.store.scan;

import io.colstore.store.predicate.Predicate;
import java.io.Serializable;

/**
 * Some zones of a segment or of the delta.
 *
 * @param from the first row, at the start of a zone
 * @param predicate what is left to test once the source's statistics have been used
 */
public record Slice(Source source, int from, int to, Predicate predicate) implements Serializable {
  public int rows() {
    return to - from;
  }

  Slice cut(int from, int to) {
    return new Slice(source, from, to, predicate);
  }
}
