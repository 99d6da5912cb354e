package io.colstore.store.write.commit;

import io.colstore.store.format.log.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Something to commit. It is drafted again on a newer snapshot each time another writer comes
 * first.
 */
@FunctionalInterface
public interface PendingChange {
  /**
   * Adds this change's actions, or none if there is nothing to do.
   *
   * @param latest what the draft starts from; null if there is no table
   * @throws ConflictException if the change no longer fits
   */
  void draft(@Nullable Snapshot latest, CommitDraft draft);
}
