package io.colstore.store.format.definition;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.error.ColstoreException;
import java.util.List;

/** The rules for a change of a table's columns. */
record SchemaChangeRules(Schema schema, Schema changed) {
  /** Refuses a change that stored rows, or the table's keys, could not follow. */
  void check(KeyColumns keys) {
    changed.fields().filter(field -> schema.contains(field.id())).forEach(this::checkWidens);
    checkKeysStay(keys);
    checkPartitionsStay(keys);
  }

  private void checkWidens(Field field) {
    Type from = schema.field(field.id()).type();
    Type to = field.type();
    if (from.layout() != Type.Layout.NESTED
        ? !TypeWidening.isAllowed(from, to)
        : from.getClass() != to.getClass()) {
      throw new ColstoreException(
          "The column `"
              + field.name()
              + "` cannot change from "
              + from.sql()
              + " to "
              + to.sql()
              + ": a type can only be widened.");
    }
  }

  private void checkKeysStay(KeyColumns keys) {
    for (TableProperty key :
        List.of(TableProperty.SORT_KEY, TableProperty.PRIMARY_KEY, TableProperty.SEQUENCE_COLUMN)) {
      for (int field : requireNonNull(keys.of(key))) {
        if (!changed.contains(field)) {
          throw new ColstoreException(
              "The column `"
                  + schema.field(field).name()
                  + "` cannot be dropped while it is in the table's "
                  + key.key()
                  + ".");
        }
      }
    }
  }

  private void checkPartitionsStay(KeyColumns keys) {
    for (Partitioner partitioner : keys.partitions()) {
      Field before = schema.field(partitioner.field());
      if (!changed.contains(before.id())
          || !TypeWidening.keepsForm(before.type(), changed.field(before.id()).type())) {
        throw new ColstoreException(
            "The table is partitioned by `"
                + before.name()
                + "`, so that column can neither be dropped nor get a type that is stored differently.");
      }
    }
  }
}
