package io.colstore.store.format.segment;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What readers take for granted of the fields, statistics and values that they find in a file. */
public final class StoredSchemaChecks {
  private StoredSchemaChecks() {}

  /**
   * Whether no two fields share an id, maps have keys and values, and defaults suit their types.
   */
  public static boolean isSound(Schema schema) {
    return areSound(schema.columns(), new HashSet<>());
  }

  private static boolean areSound(List<Field> fields, Set<Integer> ids) {
    for (Field field : fields) {
      Field.Initial initial = field.initial();
      boolean badMap =
          field.type() instanceof Type.Repeated(Field element, boolean map)
              && map
              && !(element.type() instanceof Type.Struct(List<Field> pair) && pair.size() == 2);
      if (!ids.add(field.id())
          || badMap
          || (initial != null
              && !(suits(initial.value(), initial.type()) && reads(initial.type(), field.type())))
          || !areSound(field.type().children(), ids)) {
        return false;
      }
    }
    return true;
  }

  /** Whether what was stored as one type can be read as another. */
  public static boolean reads(Type stored, Type wanted) {
    if (stored.layout() != Type.Layout.NESTED) {
      return TypeWidening.isAllowed(stored, wanted);
    }
    if (stored.getClass() != wanted.getClass()) {
      return false;
    }
    Map<Integer, Type> before = new HashMap<>();
    stored.children().forEach(child -> before.put(child.id(), child.type()));
    return wanted.children().stream()
        .allMatch(
            child ->
                !before.containsKey(child.id())
                    || reads(requireNonNull(before.get(child.id())), child.type()));
  }

  /** Whether statistics can be those of so many rows of a type, which is null if it is nested. */
  static boolean suits(FieldStatistics statistics, @Nullable Type type, long rows) {
    return statistics.rows() == rows
        && statistics.nulls() >= 0
        && statistics.nulls() <= rows
        && (type == null
            ? statistics.min() == null && statistics.max() == null
            : suits(statistics.min(), type) && suits(statistics.max(), type));
  }

  /** Whether a value, or NULL, has the form of a type. */
  static boolean suits(@Nullable Value value, Type type) {
    return switch (value) {
      case null -> true;
      case Value.OfLong _ -> type.layout() == Type.Layout.LONG;
      case Value.OfBytes _ -> type.layout() == Type.Layout.BYTES;
      case Value.Items(List<@Nullable Value> items) ->
          type instanceof Type.Repeated repeated
              ? items.stream().allMatch(item -> suits(item, repeated.element().type()))
              : type instanceof Type.Struct(List<Field> fields)
                  && fields.size() == items.size()
                  && IntStream.range(0, items.size())
                      .allMatch(i -> suits(items.get(i), fields.get(i).type()));
    };
  }
}
