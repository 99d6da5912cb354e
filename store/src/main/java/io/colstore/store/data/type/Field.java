package io.colstore.store.data.type;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A column, or a part of a nested one.
 *
 * @param id what files know it by; never reused in a table, and {@link #NEW} until it is in one
 * @param initial the value of rows that were written before the field existed, if not NULL
 * @param attributes what an engine keeps with the field and the store does not interpret, apart
 *     from {@link #COLLATION}
 */
public record Field(
    int id,
    String name,
    Type type,
    boolean nullable,
    @Nullable Initial initial,
    Map<String, String> attributes)
    implements Serializable {
  public static final int NEW = 0;

  /** Present on a string whose equality and order are not those of its bytes. */
  public static final String COLLATION = "collation";

  /** A value with the type that its field had when it was added. */
  public record Initial(Type type, Value value) implements Serializable {}

  public Field {
    attributes = Map.copyOf(attributes);
  }

  /** A nullable field that is in no table yet. */
  public static Field of(String name, Type type) {
    return new Field(NEW, name, type, true, null, Map.of());
  }

  public boolean isLeaf() {
    return type.layout() != Type.Layout.NESTED;
  }

  /** Whether the store's comparisons of this field's values are SQL's. */
  public boolean isComparable() {
    return isLeaf() && !attributes.containsKey(COLLATION);
  }

  public Field withId(int id) {
    return new Field(id, name, type, nullable, initial, attributes);
  }

  public Field withName(String name) {
    return new Field(id, name, type, nullable, initial, attributes);
  }

  public Field withType(Type type) {
    return new Field(id, name, type, nullable, initial, attributes);
  }

  public Field withNullable(boolean nullable) {
    return new Field(id, name, type, nullable, initial, attributes);
  }

  public Field withInitial(@Nullable Value value) {
    return new Field(
        id, name, type, nullable, value == null ? null : new Initial(type, value), attributes);
  }

  public Field withAttributes(Map<String, String> attributes) {
    return new Field(id, name, type, nullable, initial, attributes);
  }
}
