package io.colstore.store.format.definition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.TypeWidening;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whether rows that were written under one definition are valid under another. */
public final class SchemaCompatibility {
  private SchemaCompatibility() {}

  /** Why stored rows cannot be read under the other definition, or null if they can. */
  public static @Nullable String unreadable(TableDefinition written, TableDefinition target) {
    return target
        .schema()
        .fields()
        .filter(field -> field.isLeaf() && written.schema().contains(field.id()))
        .filter(
            field ->
                !TypeWidening.isAllowed(written.schema().field(field.id()).type(), field.type()))
        .map(field -> "the type of `" + field.name() + "` changed")
        .findFirst()
        .orElse(null);
  }

  /** Which rule of the other definition the rows were not held to, or null if there is none. */
  public static @Nullable String unchecked(TableDefinition written, TableDefinition target) {
    if (!target.keys().primary().isEmpty()
        && !target.keys().primary().equals(written.keys().primary())) {
      return "the primaryKey is new";
    }
    return target
        .schema()
        .fields()
        .filter(
            field ->
                !field.nullable() && mayBeNull(written.schema(), target.schema().path(field.id())))
        .map(field -> "the column `" + field.name() + "` is NOT NULL")
        .findFirst()
        .orElse(null);
  }

  private static boolean mayBeNull(Schema written, List<Field> path) {
    Field field = path.getLast();
    if (written.contains(field.id())) {
      return written.field(field.id()).nullable();
    }
    // A field of a struct that is itself new is never there without it.
    return path.size() == 1
        ? field.initial() == null
        : written.contains(path.get(path.size() - 2).id());
  }

  public static boolean addsChecks(TableDefinition before, TableDefinition after) {
    return !before.checks().entrySet().containsAll(after.checks().entrySet());
  }
}
