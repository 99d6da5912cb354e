package io.colstore.store.format.definition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.error.ColstoreException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Gives new fields their ids, and refuses a schema that is ambiguous or past the limits. */
final class FieldIds {
  private int last;
  private int fields;

  FieldIds(int last) {
    this.last = last;
  }

  int last() {
    return last;
  }

  Schema assign(List<Field> columns) {
    if (columns.isEmpty()) {
      throw new ColstoreException("A table needs at least one column.");
    }
    return new Schema(assign(columns, 1));
  }

  private List<Field> assign(List<Field> siblings, int depth) {
    fields += siblings.size();
    if (fields > Schema.MAX_FIELDS) {
      throw new ColstoreException(
          "A table can have at most " + Schema.MAX_FIELDS + " columns and nested fields.");
    }
    Set<String> names = new HashSet<>();
    List<Field> assigned = new ArrayList<>();
    for (Field field : siblings) {
      Schema.checkDepth(field.name(), depth);
      if (!names.add(field.name())) {
        throw new ColstoreException("The column `" + field.name() + "` is there twice.");
      }
      if (depth > 1 && field.initial() != null) {
        throw new ColstoreException(
            "The nested field `" + field.name() + "` cannot have a default.");
      }
      Field known = field.id() == Field.NEW ? field.withId(++last) : field;
      known = known.withType(field.type().withChildren(assign(field.type().children(), depth + 1)));
      // The default of a new struct must know its fields by the ids that they have just been given.
      Field.Initial initial = field.id() == Field.NEW ? field.initial() : null;
      assigned.add(initial == null ? known : known.withInitial(initial.value()));
    }
    return assigned;
  }
}
