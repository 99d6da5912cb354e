package io.colstore.store.write.commit;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import org.jspecify.annotations.Nullable;

/** The rule of the setting {@code appendOnly}. */
public final class AppendOnly {
  private AppendOnly() {}

  /** Refuses to delete or change rows of a table that has the setting. */
  public static void checkMayChange(Storage storage, @Nullable Snapshot table) {
    if (table != null && table.definition().appendOnly()) {
      throw new ColstoreException(
          "The table "
              + storage.location()
              + " is append-only, so its rows cannot be deleted, changed or replaced. Set its property appendOnly to false first.");
    }
  }
}
