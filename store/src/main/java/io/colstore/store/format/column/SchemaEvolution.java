package io.colstore.store.format.column;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.BytesValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows what was stored under an earlier schema as the present one wants it. */
public final class SchemaEvolution {
  private SchemaEvolution() {}

  /** What a field holds in rows that were written before it was added. */
  public static @Nullable Value initialValue(Field field) {
    Field.Initial initial = field.initial();
    return initial == null ? null : convert(initial.value(), initial.type(), field.type());
  }

  /**
   * As {@link #initialValue(Field)}, for the end of a path through structs whose column is absent.
   */
  public static @Nullable Value initialValue(List<Field> path) {
    Value value = initialValue(path.getFirst());
    for (int i = 1; i < path.size() && value instanceof Value.Items items; i++) {
      value = items.items().get(path.get(i - 1).type().children().indexOf(path.get(i)));
    }
    return value;
  }

  public static @Nullable Value convert(@Nullable Value value, Type from, Type to) {
    if (!(value instanceof Value.Items(List<@Nullable Value> items))) {
      return value == null ? null : TypeWidening.apply(from, to, (Value.Scalar) value);
    }
    List<@Nullable Value> converted = new ArrayList<>();
    if (to instanceof Type.Repeated repeated) {
      Type element = from.children().getFirst().type();
      items.forEach(item -> converted.add(convert(item, element, repeated.element().type())));
    } else {
      Schema before = new Schema(from.children());
      for (Field field : to.children()) {
        int at = before.indexOf(field.id());
        converted.add(
            at < 0 ? null : convert(items.get(at), from.children().get(at).type(), field.type()));
      }
    }
    return new Value.Items(converted);
  }

  /** Stored values as a type that is the same or wider. */
  public static StoredValues values(StoredValues stored, Type from, Type to) {
    if (TypeWidening.keepsForm(from, to)) {
      return stored;
    }
    return to.layout() == Type.Layout.LONG
        ? new WidenedLongs(stored, from, to)
        : new WidenedBytes(stored, from, to);
  }

  private record WidenedLongs(StoredValues stored, Type from, Type to) implements LongValues {
    @Override
    public String encoding() {
      return stored.encoding();
    }

    @Override
    public long get(int row) {
      return ((Value.OfLong) TypeWidening.apply(from, to, stored.value(row))).value();
    }

    @Override
    public void read(int first, int count, long[] out, int at) {
      ((LongValues) stored).read(first, count, out, at);
      for (int i = at; i < at + count; i++) {
        out[i] = ((Value.OfLong) TypeWidening.apply(from, to, new Value.OfLong(out[i]))).value();
      }
    }
  }

  private record WidenedBytes(StoredValues stored, Type from, Type to) implements BytesValues {
    @Override
    public String encoding() {
      return stored.encoding();
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      Vector narrow = Vector.of(from);
      stored.read(rows, narrow);
      for (int i = 0; i < rows.count(); i++) {
        // A NULL row of a wide decimal may hold no bytes at all.
        boolean blank = narrow instanceof BytesVector bytes && bytes.length(i) == 0;
        out.append(blank ? new Value.OfBytes(new byte[0]) : convert(narrow.get(i), from, to));
      }
    }
  }
}
