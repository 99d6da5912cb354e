package io.colstore.store.read.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.log.SnapshotBuilder;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** A table whose log is written directly, so that nothing merges or packs behind a test's back. */
final class DeltaLog {
  final Storage storage;
  private final CommitLog log;
  Snapshot latest;

  DeltaLog(Path directory, List<Field> columns, Map<String, String> properties) {
    storage = new LocalStorage(directory);
    log = new CommitLog(storage);
    commit(new Action.Define(TableDefinition.create(columns, properties)));
  }

  List<Field> columns() {
    return latest.definition().schema().columns();
  }

  Snapshot append(StructVector rows) {
    return commit(new Action.AppendRows(rows.size(), ArrowRows.encode(columns(), rows)));
  }

  /** Appends rows to a table of one BIGINT column. */
  Snapshot append(long... values) {
    StructVector rows = new StructVector(columns());
    Arrays.stream(values).forEach(((LongVector) rows.child(0))::append);
    rows.extend(values.length);
    return append(rows);
  }

  Snapshot commit(Action action) {
    long version = latest == null ? 0 : latest.version() + 1;
    long parent = latest == null ? 0 : latest.commit().id();
    Commit.Header header =
        new Commit.Header(version, FileKind.newId(), parent, version, "TEST", 0, 0, List.of());
    SnapshotBuilder replay =
        latest == null ? new SnapshotBuilder(storage) : new SnapshotBuilder(latest);
    replay.apply(action, version, header.id());
    latest = replay.snapshot(header);
    assertThat(log.append(new Commit(header, List.of(action)), latest)).isTrue();
    if (CommitLog.isCheckpoint(version)) {
      DeltaPacker.write(storage, latest);
    }
    return latest;
  }

  /**
   * Takes back the commits after a snapshot, as when an older copy of the directory is put back.
   */
  void rewind(Snapshot to) {
    deleteCommits(to.version() + 1, latest.version());
    latest = to;
  }

  void deleteCommits(long from, long to) {
    LongStream.rangeClosed(from, to).mapToObj(FileKind.COMMIT::name).forEach(storage::delete);
  }

  DeltaRows open(Snapshot snapshot) {
    return Delta.open(storage, snapshot.definition(), snapshot.delta());
  }

  List<Value> read(Snapshot snapshot) {
    try (DeltaRows rows = open(snapshot)) {
      return RandomRows.values(rows, snapshot.definition().schema().columns());
    }
  }

  long[] readLongs(Snapshot snapshot) {
    return read(snapshot).stream()
        .mapToLong(row -> ((Value.OfLong) ((Value.Items) row).items().getFirst()).value())
        .toArray();
  }
}
