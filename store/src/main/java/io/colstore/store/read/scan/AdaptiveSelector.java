package io.colstore.store.read.scan;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Match;

/** A test that only saves later work. Where it lets most rows pass, it rests for some zones. */
final class AdaptiveSelector implements Selector {
  private static final int SAMPLE_ROWS = 1024;
  private static final int REST_ZONES = 32;
  private static final double USELESS_SHARE = 0.75;

  private final Selector test;
  private int seen;
  private int passed;
  private int rest;

  AdaptiveSelector(Selector test) {
    this.test = test;
  }

  @Override
  public Match match(int zone) {
    Match match = test.match(zone);
    if (match == Match.SOME && rest > 0) {
      rest--;
      return Match.ALL;
    }
    return match;
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    seen += Bitmaps.cardinality(bits, rows);
    test.retain(zone, rows, bits);
    passed += Bitmaps.cardinality(bits, rows);
    if (seen >= SAMPLE_ROWS) {
      rest = passed > seen * USELESS_SHARE ? REST_ZONES : 0;
      seen = 0;
      passed = 0;
    }
  }

  @Override
  public Cost cost() {
    return test.cost();
  }
}
