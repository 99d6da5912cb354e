package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.Match;

/** A predicate, prepared for the zones of one source. For one thread. */
interface Selector {
  /** What statistics and indexes tell of a zone. */
  Match match(int zone);

  /** Clears the bits of the rows that do not match, in a zone where {@link Match#SOME} may. */
  void retain(int zone, int rows, long[] bits);

  /**
   * How many of such a zone's rows must be looked at: fewer than all only where an index has listed
   * them.
   */
  default int candidates(int zone, int rows) {
    return rows;
  }

  /** The kind of work that {@link #retain} does, from cheap to dear. */
  enum Cost {
    LOOKUP,
    CODES,
    DECODING
  }

  Cost cost();
}
