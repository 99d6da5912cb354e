package io.colstore.spark.convert.type;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.shim.TypeInternals;
import io.colstore.store.data.type.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Matches the columns that Spark asks for with those that a table has, by name at every level. */
public final class ColumnProjection {
  private ColumnProjection() {}

  /** The stored fields, cut down to the wanted ones and in their order. All must exist. */
  public static List<Field> prune(List<Field> stored, StructType wanted) {
    Map<String, Field> byName = stored.stream().collect(Collectors.toMap(Field::name, f -> f));
    return Arrays.stream(wanted.fields())
        .map(field -> prune(requireNonNull(byName.get(field.name())), field.dataType()))
        .toList();
  }

  private static Field prune(Field stored, DataType wanted) {
    List<Field> children = stored.type().children();
    return switch (wanted) {
      case StructType struct -> withChildren(stored, prune(children, struct));
      case ArrayType array ->
          withChildren(stored, List.of(prune(children.getFirst(), array.elementType())));
      case MapType map -> {
        Field entry = children.getFirst();
        Field key = prune(entry.type().children().getFirst(), map.keyType());
        Field value = prune(entry.type().children().getLast(), map.valueType());
        yield withChildren(stored, List.of(withChildren(entry, List.of(key, value))));
      }
      default -> stored;
    };
  }

  private static Field withChildren(Field field, List<Field> children) {
    return field.withType(field.type().withChildren(children));
  }

  /** The first wanted column that cannot be read from the stored ones as it is, or null. */
  public static @Nullable StructField firstUnreadable(StructType stored, StructType wanted) {
    for (StructField field : wanted.fields()) {
      StructField source = TypeInternals.field(stored, field.name());
      if (source == null) {
        return field;
      }
      if ((source.nullable() && !field.nullable())
          || !isReadable(source.dataType(), field.dataType())) {
        return field;
      }
    }
    return null;
  }

  private static boolean isReadable(DataType stored, DataType wanted) {
    return switch (wanted) {
      case StructType struct ->
          stored instanceof StructType source && firstUnreadable(source, struct) == null;
      case ArrayType array ->
          stored instanceof ArrayType source
              && (array.containsNull() || !source.containsNull())
              && isReadable(source.elementType(), array.elementType());
      case MapType map ->
          stored instanceof MapType source
              && (map.valueContainsNull() || !source.valueContainsNull())
              && isReadable(source.keyType(), map.keyType())
              && isReadable(source.valueType(), map.valueType());
      default -> wanted.equals(stored);
    };
  }
}
