package io.colstore.store.data.predicate;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A set of values as ascending bounds. The first bound starts a range, the second is the first
 * value after it, the third starts the next, and so on; a last range with no end is open upwards.
 * So a value is in the set if an odd number of bounds are at or below it.
 *
 * <pre>
 * x = 5         [5, 6]
 * x &lt;&gt; 5        [least, 5, 6]
 * x LIKE 'ab%'  ['ab', 'ac']
 * </pre>
 */
public final class Ranges implements Condition {
  private static final long serialVersionUID = 1;

  private final Type.Layout layout;
  private final long[] longs;
  private final byte[][] strings;

  private Ranges(Type.Layout layout, List<Value.Scalar> bounds) {
    this.layout = layout;
    boolean isLong = layout == Type.Layout.LONG;
    longs = new long[isLong ? bounds.size() : 0];
    strings = new byte[isLong ? 0 : bounds.size()][];
    Arrays.setAll(longs, i -> ((Value.OfLong) bounds.get(i)).value());
    Arrays.setAll(strings, i -> ((Value.OfBytes) bounds.get(i)).bytes());
  }

  /** The values from {@code from} up to, but without, {@code until}; null is no end. */
  public static Ranges between(Value.Scalar from, Value.@Nullable Scalar until) {
    List<Value.Scalar> bounds =
        until == null
            ? List.of(from)
            : from.compareTo(until) < 0 ? List.of(from, until) : List.of();
    return new Ranges(from instanceof Value.OfLong ? Type.Layout.LONG : Type.Layout.BYTES, bounds);
  }

  /** Exactly these values, given in any order. */
  public static Ranges of(Type.Layout layout, Collection<? extends Value.Scalar> values) {
    List<Value.Scalar> bounds = new ArrayList<>();
    for (Value.Scalar value : new TreeSet<Value.Scalar>(values)) {
      toggle(bounds, value);
      Value.Scalar next = value.next();
      if (next != null) {
        bounds.add(next);
      }
    }
    return new Ranges(layout, bounds);
  }

  /** The values that are in at least {@code needed} of the sets: 1 unites them, all intersects. */
  static Ranges overlap(List<Ranges> sets, int needed) {
    NavigableMap<Value.Scalar, Integer> changes = new TreeMap<>();
    for (Ranges set : sets) {
      for (int i = 0; i < set.size(); i++) {
        changes.merge(set.bound(i), i % 2 == 0 ? 1 : -1, Integer::sum);
      }
    }
    List<Value.Scalar> bounds = new ArrayList<>();
    int depth = 0;
    for (Map.Entry<Value.Scalar, Integer> change : changes.entrySet()) {
      depth += change.getValue();
      if ((depth >= needed) != (bounds.size() % 2 == 1)) {
        bounds.add(change.getKey());
      }
    }
    return new Ranges(sets.getFirst().layout, bounds);
  }

  private static void toggle(List<Value.Scalar> bounds, Value.Scalar bound) {
    if (!bounds.isEmpty() && bounds.getLast().equals(bound)) {
      bounds.removeLast();
    } else {
      bounds.add(bound);
    }
  }

  /** The number of bounds. */
  public int size() {
    return longs.length + strings.length;
  }

  public Value.Scalar bound(int index) {
    return layout == Type.Layout.LONG
        ? new Value.OfLong(longs[index])
        : new Value.OfBytes(strings[index]);
  }

  /** The bounds of a set of longs. Nobody changes the array. */
  public long[] longBounds() {
    return longs;
  }

  /** How many bounds are at or below a value. */
  public int rank(Value.Scalar value) {
    return switch (value) {
      case Value.OfLong(long number) -> rank(longs, number);
      case Value.OfBytes(byte[] bytes) -> rank(bytes, 0, bytes.length);
    };
  }

  /** How many of some ascending bounds are at or below a value. */
  public static int rank(long[] bounds, long value) {
    return rank(bounds, 0, bounds.length, value);
  }

  /** The rank of a value, which is known to be from {@code least} to {@code most}. */
  public static int rank(long[] bounds, int least, int most, long value) {
    int found = Arrays.binarySearch(bounds, least, most, value);
    return found >= 0 ? found + 1 : ~found;
  }

  private int rank(byte[] data, int from, int length) {
    int low = 0;
    int high = strings.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      byte[] bound = strings[middle];
      if (Arrays.compareUnsigned(bound, 0, bound.length, data, from, from + length) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public boolean matches(long value) {
    return rank(longs, value) % 2 == 1;
  }

  @Override
  public boolean matches(byte[] data, int from, int length) {
    return rank(data, from, length) % 2 == 1;
  }

  @Override
  public Match within(Value.Scalar min, Value.@Nullable Scalar max) {
    int rank = rank(min);
    return rank == (max == null ? size() : rank(max)) ? Match.of(rank % 2 == 1) : Match.SOME;
  }

  @Override
  public Ranges negate() {
    List<Value.Scalar> bounds = new ArrayList<>();
    bounds.add(
        layout == Type.Layout.LONG
            ? new Value.OfLong(Long.MIN_VALUE)
            : new Value.OfBytes(new byte[0]));
    for (int i = 0; i < size(); i++) {
      toggle(bounds, bound(i));
    }
    return new Ranges(layout, bounds);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ranges that
        && Arrays.equals(longs, that.longs)
        && Arrays.deepEquals(strings, that.strings);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(longs) ^ Arrays.deepHashCode(strings);
  }

  @Override
  public String toString() {
    return IntStream.range(0, size()).mapToObj(this::bound).toList().toString();
  }
}
