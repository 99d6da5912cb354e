package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.Match;
import io.colstore.store.data.predicate.Statistics;
import io.colstore.store.format.encoding.Matcher;
import java.util.List;
import java.util.function.Function;

/** A test of one column: first its zone's statistics, then its stored values. */
record ColumnSelector(
    List<Statistics> zones, Function<Statistics, Match> judge, List<Matcher> matchers)
    implements Selector {
  @Override
  public Match match(int zone) {
    return zones.isEmpty() ? Match.SOME : judge.apply(zones.get(zone));
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    for (Matcher matcher : matchers) {
      matcher.retain(zone * Matcher.MAX_ROWS, rows, bits);
    }
  }

  @Override
  public Cost cost() {
    return matchers.getLast().decodes() ? Cost.DECODING : Cost.CODES;
  }
}
