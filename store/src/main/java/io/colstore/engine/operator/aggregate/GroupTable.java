package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.operator.hash.KeyCache;
import io.colstore.engine.operator.hash.KeyHashTable;
import io.colstore.engine.operator.hash.KeyIndex;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbers the groups of an aggregate in the order they first come. For one thread. */
final class GroupTable {
  private final List<Expression> definitions;
  private final List<Integer> slots;
  private final boolean repeats;

  private final KeyHashTable keys;
  private final KeyIndex.Scratch scratch = new KeyIndex.Scratch();
  private KeyCache cache;

  /** The groups so far, for as long as the only key is a long that has never fallen. */
  private @Nullable LongVector ascending;

  /** {@code repeats} says whether a group is likely to have many rows. */
  GroupTable(List<Expression> definitions, List<Integer> slots, boolean repeats) {
    this.repeats = repeats;
    this.definitions = definitions;
    this.slots = slots;
    List<Type> types = slots.stream().map(slot -> definitions.get(slot).type()).toList();
    keys = new KeyHashTable(types.stream().map(Vector::of).toArray(Vector[]::new));
    clear();
  }

  /** Forgets the groups. What {@link #columns} gave is overwritten by the next ones. */
  void clear() {
    keys.clear();
    cache = new KeyCache(definitions, slots);
    boolean isLong = slots.size() == 1 && keys.columns().getFirst() instanceof LongVector;
    ascending = isLong ? new LongVector() : null;
  }

  int size() {
    return slots.isEmpty() ? 1 : ascending != null ? ascending.size() : keys.size();
  }

  List<Vector> columns() {
    return ascending != null ? List.of(ascending) : keys.columns();
  }

  long bytes() {
    return (ascending != null ? ascending.bytes() : keys.bytes()) + cache.bytes();
  }

  /** Gives each row its group. With no keys, the array must hold zeros and is left alone. */
  void assign(Batch batch, int[] groups) {
    if (slots.isEmpty() || assignAscending(batch, groups)) {
      return;
    }

    if (repeats) {
      cache.number(
          batch, groups, (rows, count, numbers) -> keys.add(rows, count, numbers, scratch));
    } else {
      keys.add(batch.keys(slots), batch.size(), groups, scratch);
    }
  }

  private boolean assignAscending(Batch batch, int[] groups) {
    LongVector seen = ascending;
    if (seen == null) {
      return false;
    }
    LongVector key = (LongVector) batch.key(slots.getFirst());
    long[] values = key.values();
    long last = seen.size() == 0 ? Long.MIN_VALUE : seen.getLong(seen.size() - 1);
    if (key.hasNulls() || values[0] < last || !ascends(values, batch.size())) {
      keys.addAll(new Vector[] {seen}, seen.size(), new int[seen.size()]);
      ascending = null;
      return false;
    }
    if (seen.size() == 0) {
      seen.append(values[0]);
    }
    seen.expect(batch.size());
    int group = numberRuns(values, batch.size(), seen.values(), seen.size() - 1, groups);
    seen.extend(group + 1 - seen.size());
    return true;
  }

  private static boolean ascends(long[] values, int count) {
    int i = 1;
    while (i < count && values[i - 1] <= values[i]) {
      i++;
    }
    return i >= count;
  }

  private static int numberRuns(long[] values, int count, long[] keys, int last, int[] groups) {
    int group = last;
    long previous = keys[group];
    for (int i = 0; i < count; i++) {
      long change = values[i] ^ previous;
      group += (int) ((change | -change) >>> 63);
      previous = values[i];
      keys[group] = previous;
      groups[i] = group;
    }
    return group;
  }
}
