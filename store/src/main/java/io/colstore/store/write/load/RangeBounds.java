package io.colstore.store.write.load;

import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.format.index.BinarySearch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Cuts the order of a table's rows into ranges of about equal size. Rows with one key are ordered
 * by their sender, so a key that has most of the rows is shared among ranges:
 *
 * <pre>
 * samples (key, sender)   a0 b1 | c0 c0 | c1 c1 | d0 e1
 * </pre>
 *
 * @param starts where each range but the first begins
 */
record RangeBounds(List<Place> starts) implements Serializable {
  /** A place in the order. The key is one of {@link StorageOrder#keys}. */
  record Place(Value.OfBytes key, int sender) implements Serializable {}

  private static final Comparator<Place> ORDER =
      Comparator.comparing(Place::key).thenComparingInt(Place::sender);

  /** The bounds of about so many ranges, from samples that each stand for as much. */
  static RangeBounds of(List<Place> samples, int ranges) {
    NavigableMap<Place, Integer> counts = new TreeMap<>(ORDER);
    samples.forEach(sample -> counts.merge(sample, 1, Integer::sum));
    int share = Math.ceilDiv(samples.size(), ranges);
    NavigableSet<Place> starts = new TreeSet<>(ORDER);
    int held = 0;
    for (Map.Entry<Place, Integer> entry : counts.entrySet()) {
      Place place = entry.getKey();
      if (held + entry.getValue() > share) {
        starts.add(place);
        held = 0;
      }
      held += entry.getValue();
      if (held > share) {
        // More than a writer can sort make one run only if their keys are all equal.
        starts.add(new Place(place.key, place.sender + 1));
        held = 0;
      }
    }
    return new RangeBounds(List.copyOf(starts));
  }

  int ranges() {
    return starts.size() + 1;
  }

  int rangeOf(BytesVector keys, int row, int sender) {
    int from = keys.start(row);
    int to = from + keys.length(row);
    return BinarySearch.first(
        0,
        starts.size(),
        at -> {
          byte[] start = starts.get(at).key.bytes();
          int order = Arrays.compareUnsigned(start, 0, start.length, keys.data(), from, to);
          return order > 0 || (order == 0 && starts.get(at).sender > sender);
        });
  }
}
