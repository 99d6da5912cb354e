package io.colstore.store.format.log;

import io.colstore.store.io.FileKind;

/** Stores the state of a table at one version, so that readers need not replay what came before. */
final class CheckpointWriter {
  private final CommitLog log;

  CheckpointWriter(CommitLog log) {
    this.log = log;
  }

  void write(Snapshot snapshot) {
    log.storage()
        .publish(
            FileKind.CHECKPOINT.name(snapshot.version()),
            snapshot.checkpoint().encode(FileKind.CHECKPOINT),
            () -> log.holds(snapshot.version(), snapshot.commit().id()));
  }
}
