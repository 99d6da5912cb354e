package io.colstore.store.data.predicate;

/** How many rows of a group match, as far as statistics can tell. */
public enum Match {
  NONE,
  /** Any number, from none to all. */
  SOME,
  ALL;

  public static Match of(boolean holds) {
    return holds ? ALL : NONE;
  }

  public Match and(Match other) {
    return compareTo(other) <= 0 ? this : other;
  }

  public Match or(Match other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
