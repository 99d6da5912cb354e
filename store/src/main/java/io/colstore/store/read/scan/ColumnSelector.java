package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.List;
import java.util.function.Function;

/** A test of one column: first its zone's statistics, then its stored values. */
record ColumnSelector(
    List<FieldStatistics> zones,
    Function<FieldStatistics, Match> judge,
    List<ValueMatcher> matchers)
    implements Selector {
  @Override
  public Match match(int zone) {
    return zones.isEmpty() ? Match.SOME : judge.apply(zones.get(zone));
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    for (ValueMatcher matcher : matchers) {
      matcher.retain(zone * ValueMatcher.MAX_ROWS, rows, bits);
    }
  }

  @Override
  public Cost cost() {
    return matchers.getLast().decodes() ? Cost.DECODING : Cost.CODES;
  }
}
