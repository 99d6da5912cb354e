package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;

/** Turns the store's columns into an Arrow schema, and a user's Arrow schema into columns. */
public final class ArrowFields {
  private ArrowFields() {}

  /** The columns as users see them. */
  public static Schema schema(List<io.colstore.store.data.type.Field> columns) {
    return new Schema(columns.stream().map(ArrowFields::toArrow).toList());
  }

  private static Field toArrow(io.colstore.store.data.type.Field field) {
    return new Field(
        field.name(),
        new FieldType(field.nullable(), ArrowTypes.of(field.type()), null),
        field.type().children().stream().map(ArrowFields::toArrow).toList());
  }

  /** The columns of a new table. Refuses what Spark could not read. */
  public static List<io.colstore.store.data.type.Field> columns(Schema schema) {
    return fromArrow(schema.getFields(), "", 1);
  }

  private static List<io.colstore.store.data.type.Field> fromArrow(
      List<Field> fields, String prefix, int depth) {
    Set<String> names = new HashSet<>();
    List<io.colstore.store.data.type.Field> converted = new ArrayList<>();
    for (Field field : fields) {
      String name = Objects.requireNonNullElse(field.getName(), "");
      if (!names.add(name.toLowerCase(Locale.ROOT))) {
        throw new ColstoreException("The column `" + prefix + name + "` is there twice.");
      }
      io.colstore.store.data.type.Schema.checkDepth(name, depth);
      Type type = type(field, prefix + name, depth);
      converted.add(
          io.colstore.store.data.type.Field.of(name, type).withNullable(field.isNullable()));
    }
    return converted;
  }

  private static Type type(Field field, String path, int depth) {
    Type type =
        ArrowTypes.from(field.getType(), fromArrow(field.getChildren(), path + ".", depth + 1));
    if (type == null || field.getDictionary() != null || !isSupported(type)) {
      throw new ColstoreException(
          "The column `"
              + path
              + "` has the Arrow type "
              + describe(field)
              + ", which colstore cannot store.");
    }
    if (!(type instanceof Type.Repeated(var element, boolean map))) {
      return type;
    }
    if (!map) {
      return new Type.Repeated(element.withName("element"), false);
    }
    var parts = element.type().children();
    Type entry =
        new Type.Struct(
            List.of(
                parts.getFirst().withName("key").withNullable(false),
                parts.getLast().withName("value")));
    return new Type.Repeated(element.withName("entry").withNullable(false).withType(entry), true);
  }

  private static boolean isSupported(Type type) {
    return switch (type) {
      case Type.Decimal(int precision, int scale) ->
          scale >= 0 && Math.max(1, scale) <= precision && precision <= Type.Decimal.MAX_DIGITS;
      case Type.Repeated repeated ->
          !repeated.map() || repeated.element().type().children().size() == 2;
      default -> true;
    };
  }

  static String describe(Field field) {
    return (field.getDictionary() == null ? "" : "dictionary-encoded ") + field.getType();
  }
}
