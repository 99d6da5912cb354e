package io.colstore.store.data.type;

import io.colstore.store.error.ColstoreException;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a table, with every field findable by its id. */
public final class Schema implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most fields in a table, nested ones included. */
  public static final int MAX_FIELDS = 100_000;

  /** The deepest nesting of fields; a map counts twice. */
  public static final int MAX_DEPTH = 200;

  private final List<Field> columns;
  private transient volatile @Nullable Map<Integer, List<Field>> paths;
  private transient volatile @Nullable Map<String, List<Field>> byName;

  public Schema(List<Field> columns) {
    this.columns = List.copyOf(columns);
  }

  public List<Field> columns() {
    return columns;
  }

  /** The fields from a column down to the field with this id; empty if there is none. */
  public List<Field> path(int id) {
    return paths().getOrDefault(id, List.of());
  }

  public boolean contains(int id) {
    return paths().containsKey(id);
  }

  public Field field(int id) {
    return path(id).getLast();
  }

  /** Every field, at any depth. */
  public Stream<Field> fields() {
    return paths().values().stream().map(List::getLast);
  }

  /** The place of a top-level column, or -1. */
  public int indexOf(int id) {
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i).id() == id) {
        return i;
      }
    }
    return -1;
  }

  /** The field of exactly this name or else the only one that differs in letter case; or null. */
  public static @Nullable Field find(List<Field> fields, String name) {
    List<Field> alike =
        fields.stream().filter(field -> field.name().equalsIgnoreCase(name)).toList();
    return alike.size() == 1
        ? alike.getFirst()
        : alike.stream().filter(field -> field.name().equals(name)).findFirst().orElse(null);
  }

  /** As {@link #find(List, String)} among the columns, without looking at each. */
  public @Nullable Field find(String name) {
    Map<String, List<Field>> known = byName;
    if (known == null) {
      known =
          columns.stream()
              .collect(
                  Collectors.groupingBy(
                      Field::name,
                      () -> new TreeMap<>(String.CASE_INSENSITIVE_ORDER),
                      Collectors.toList()));
      byName = known;
    }
    return find(known.getOrDefault(name, List.of()), name);
  }

  /** Refuses a field that lies too deep. A column has the depth 1. */
  public static void checkDepth(String name, int depth) {
    if (depth > MAX_DEPTH) {
      throw new ColstoreException(
          "The field `" + name + "` is nested more than " + MAX_DEPTH + " levels deep.");
    }
  }

  /** The column of this name. {@code role} says, for the error, where the name was given. */
  public Field column(String name, String role) {
    Field column = find(name);
    if (column == null) {
      throw new ColstoreException(
          "Unknown column `"
              + name
              + "` in "
              + role
              + ". The columns are: "
              + columns.stream().limit(50).map(Field::name).collect(Collectors.joining(", "))
              + (columns.size() > 50 ? ", ..." : "."));
    }
    return column;
  }

  private Map<Integer, List<Field>> paths() {
    Map<Integer, List<Field>> known = paths;
    if (known == null) {
      known = new LinkedHashMap<>();
      collect(columns, List.of(), known);
      paths = known;
    }
    return known;
  }

  private static void collect(
      List<Field> fields, List<Field> above, Map<Integer, List<Field>> out) {
    for (Field field : fields) {
      List<Field> path = Stream.concat(above.stream(), Stream.of(field)).toList();
      out.put(field.id(), path);
      collect(field.type().children(), path, out);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Schema schema && columns.equals(schema.columns);
  }

  @Override
  public int hashCode() {
    return columns.hashCode();
  }

  @Override
  public String toString() {
    return new Type.Struct(columns).sql();
  }
}
