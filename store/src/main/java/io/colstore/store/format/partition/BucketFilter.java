package io.colstore.store.format.partition;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The buckets that a predicate's equalities allow. The other kinds of partition need nothing like
 * it, since a segment's statistics already bound them.
 */
public final class BucketFilter {
  /** A longer range of whole numbers is not spelled out. */
  private static final int MAX_RANGE = 4096;

  /** For each place in a partition that is restricted, the values that it may have. */
  private final Map<Integer, Set<Value>> allowed = new HashMap<>();

  public BucketFilter(TableDefinition definition, Predicate predicate) {
    List<Partitioner> partitioners = definition.keys().partitions();
    for (int i = 0; i < partitioners.size(); i++) {
      Partitioner partitioner = partitioners.get(i);
      Type type = definition.schema().field(partitioner.field()).type();
      Set<Value> buckets =
          partitioner.kind() == Partitioner.Kind.BUCKET
              ? buckets(partitioner, type, predicate)
              : null;
      if (buckets != null) {
        allowed.put(i, buckets);
      }
    }
  }

  public boolean mayMatch(Value.Items partition) {
    return allowed.isEmpty()
        || allowed.entrySet().stream()
            .allMatch(place -> place.getValue().contains(partition.items().get(place.getKey())));
  }

  /** Null if any bucket may match. */
  private static @Nullable Set<Value> buckets(
      Partitioner partitioner, Type type, Predicate predicate) {
    return switch (predicate) {
      case Predicate.Test(int field, Ranges ranges) when field == partitioner.field() ->
          buckets(partitioner, type, ranges);
      case Predicate.And and ->
          and.parts().stream()
              .map(part -> buckets(partitioner, type, part))
              .filter(Objects::nonNull)
              .min(Comparator.comparingInt(Set::size))
              .orElse(null);
      case Predicate.Or or -> {
        Set<Value> all = new HashSet<>();
        for (Predicate part : or.parts()) {
          Set<Value> some = buckets(partitioner, type, part);
          if (some == null) {
            yield null;
          }
          all.addAll(some);
        }
        yield all;
      }
      default -> null;
    };
  }

  private static @Nullable Set<Value> buckets(Partitioner partitioner, Type type, Ranges ranges) {
    if (ranges.size() % 2 == 1) {
      return null;
    }
    Set<Value> buckets = new HashSet<>();
    for (int i = 0; i < ranges.size(); i += 2) {
      Value.Scalar value = ranges.bound(i);
      for (int left = value instanceof Value.OfLong ? MAX_RANGE : 1;
          !value.equals(ranges.bound(i + 1));
          left--) {
        if (left == 0) {
          return null;
        }
        buckets.add(requireNonNull(partitioner.apply(type, value)));
        value = requireNonNull(value.next());
      }
    }
    return buckets;
  }
}
