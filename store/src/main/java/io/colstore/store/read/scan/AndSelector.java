package io.colstore.store.read.scan;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Match;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A conjunction. Cheap parts run before dear ones, and among equals the most selective first. How
 * selective each is, is measured on a whole zone now and then, so it follows the data.
 */
final class AndSelector implements Selector {
  private static final int ZONES_PER_SAMPLE = 64;

  private static final class Part {
    final Selector selector;
    final Cost cost;
    Match match = Match.SOME;
    int passed;

    Part(Selector selector) {
      this.selector = selector;
      this.cost = selector.cost();
    }
  }

  private final List<Part> parts = new ArrayList<>();
  private int zonesRun;

  AndSelector(List<Selector> selectors) {
    selectors.forEach(selector -> parts.add(new Part(selector)));
    reorder();
  }

  private void reorder() {
    parts.sort(
        Comparator.<Part, Cost>comparing(part -> part.cost).thenComparingInt(part -> part.passed));
  }

  @Override
  public Match match(int zone) {
    Match all = Match.ALL;
    for (int i = 0; i < parts.size() && all != Match.NONE; i++) {
      Part part = parts.get(i);
      part.match = part.selector.match(zone);
      all = all.and(part.match);
    }
    return all;
  }

  @Override
  public void retain(int zone, int rows, long[] bits) {
    boolean sampling = zonesRun++ % ZONES_PER_SAMPLE == 0 && parts.size() > 1;
    for (Part part : parts) {
      if (part.match == Match.ALL) {
        continue;
      }
      if (sampling) {
        sample(part, zone, rows, bits);
      } else {
        part.selector.retain(zone, rows, bits);
        if (Bitmaps.isEmpty(bits, rows)) {
          return;
        }
      }
    }
    if (sampling) {
      reorder();
    }
  }

  private static void sample(Part part, int zone, int rows, long[] bits) {
    long[] alone = new long[bits.length];
    Bitmaps.fill(alone, rows);
    part.selector.retain(zone, rows, alone);
    part.passed = Bitmaps.cardinality(alone, rows);
    Bitmaps.and(bits, alone, rows);
  }

  @Override
  public int candidates(int zone, int rows) {
    int fewest = rows;
    for (Part part : parts) {
      if (part.match == Match.SOME) {
        fewest = Math.min(fewest, part.selector.candidates(zone, rows));
      }
    }
    return fewest;
  }

  @Override
  public Cost cost() {
    return parts.isEmpty() ? Cost.LOOKUP : parts.getLast().cost;
  }
}
