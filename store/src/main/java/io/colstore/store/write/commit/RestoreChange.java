package io.colstore.store.write.commit;

import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import org.jspecify.annotations.Nullable;

/** Makes an old version the current one, as a new commit that names the old files again. */
public record RestoreChange(CommitLog log, Snapshot old) implements PendingChange {

  @Override
  public void draft(@Nullable Snapshot latest, CommitDraft draft) {
    if (latest == null
        || old.version() < latest.expired().version()
        || !log.holds(old.version(), old.commit().id())) {
      throw new ConflictException(
          log.storage().location(), "version " + old.version() + " was vacuumed or dropped");
    }
    draft.clear();
    TableDefinition definition = old.definition();
    // Ids that were given out since must not be given out again.
    draft.add(
        new Action.Define(
            definition.withIdentity(
                definition.id(),
                Math.max(definition.lastFieldId(), latest.definition().lastFieldId()))));
    old.segments().parts().values().forEach(part -> draft.add(new Action.PutPart(part, true)));
    old.segments().loose().values().forEach(segment -> draft.add(new Action.PutSegment(segment)));
    DeltaState delta = old.delta();
    for (long version = delta.start().version();
        delta.rows() > 0 && version <= delta.lastVersion();
        version++) {
      log.commit(version).actions(Action.AppendRows.class).forEach(draft::add);
    }
    draft.delete(DeltaState.ID, delta.deleted());
    draft.count(old.liveRows(), 0);
  }
}
