package io.colstore.store.read.scan;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Match;

/**
 * A test that only saves later work. Where it lets most rows pass, it is switched off for a while.
 */
final class AdaptiveSelector implements Selector {
  private static final int SAMPLE_ROWS = 1024;
  private static final int ZONES_OFF = 32;
  private static final double USELESS_SHARE = 0.75;

  private final Selector test;
  private int seen;
  private int passed;
  private int zonesOff;

  AdaptiveSelector(Selector test) {
    this.test = test;
  }

  @Override
  public Match match(int zone) {
    Match match = test.match(zone);
    if (match == Match.SOME && zonesOff > 0) {
      zonesOff--;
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
      zonesOff = passed > seen * USELESS_SHARE ? ZONES_OFF : 0;
      seen = 0;
      passed = 0;
    }
  }

  @Override
  public Cost cost() {
    return test.cost();
  }
}
