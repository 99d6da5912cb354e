package io.colstore.store.read.scan;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A disjunction. Each part, the cheapest first, tests only the rows that none before it matched.
 */
final class OrSelector implements Selector {
  private final List<Selector> parts;
  private final List<Selector> undecided = new ArrayList<>();
  private final long[] unmatched = new long[Bitmaps.words(ValueMatcher.MAX_ROWS)];
  private final long[] matched = new long[unmatched.length];

  OrSelector(List<Selector> selectors) {
    parts = selectors.stream().sorted(Comparator.comparing(Selector::cost)).toList();
  }

  @Override
  public Match match(int zone) {
    undecided.clear();
    for (Selector part : parts) {
      Match match = part.match(zone);
      if (match == Match.ALL) {
        return match;
      }
      if (match == Match.SOME) {
        undecided.add(part);
      }
    }
    return undecided.isEmpty() ? Match.NONE : Match.SOME;
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    System.arraycopy(bits, 0, unmatched, 0, unmatched.length);
    for (int i = 0; i < undecided.size() && !Bitmaps.isEmpty(unmatched, rows); i++) {
      System.arraycopy(unmatched, 0, matched, 0, matched.length);
      undecided.get(i).retain(zone, rows, matched);
      Bitmaps.andNot(unmatched, matched, rows);
    }
    Bitmaps.andNot(bits, unmatched, rows);
  }

  @Override
  public int candidates(int zone, int rows) {
    return (int)
        Math.min(rows, undecided.stream().mapToLong(part -> part.candidates(zone, rows)).sum());
  }

  @Override
  public Cost cost() {
    return parts.isEmpty() ? Cost.LOOKUP : parts.getLast().cost();
  }
}
