package io.colstore.store.format.encoding;

/** Picks the rows that stand for a column. The same column always gives the same bytes. */
final class Sampling {
  private Sampling() {}

  /**
   * The place of one of some samples among {@code size} items, which are no fewer. Each sample has
   * its own stretch, and an irregular place in it so that it keeps step with no period in the data.
   */
  static int pick(int sample, int samples, int size) {
    long start = (long) sample * size / samples;
    long end = (sample + 1L) * size / samples;
    return (int) (start + (Fingerprints.spread(sample) >>> 32) % (end - start));
  }
}
