package io.colstore.store.maintenance.verify;

import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.delta.Delta;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.util.List;

/** Checks what holds across the files of one version: its delta replays, and no key is twice. */
final class RowCheck {
  private RowCheck() {}

  static void run(Storage storage, Snapshot latest, FaultCollector faults) {
    DeltaState delta = latest.delta();
    String lastRows = FileKind.COMMIT.name(delta.lastVersion());
    if (delta.rows() > 0
        && !faults.check(lastRows, () -> Delta.open(storage, latest.definition(), delta).close())) {
      return;
    }
    if (latest.definition().primaryKey().isEmpty() || latest.liveRows() == 0) {
      return;
    }
    // Keys that do not fit the memory budget at once are taken in several passes, split by hash.
    ScanPlan plan = ScanPlan.of(latest, Predicate.TRUE);
    long bytes =
        latest.liveRows() * PrimaryKeyTable.BYTES_PER_ROW
            + 2 * plan.decodedBytes(KeyedRows.columns(latest.definition()));
    long passes =
        Math.clamp(
            Math.ceilDiv(bytes, Math.clamp(MemoryBudget.global().limit() / 4, 1 << 20, 1L << 32)),
            1,
            Math.ceilDiv(latest.liveRows(), 64));
    for (long pass = 0; pass < passes; pass++) {
      try (PrimaryKeyTable keys = new PrimaryKeyTable(latest.liveRows() / passes)) {
        for (Slice slice : plan.task().slices()) {
          long id = slice.source().id();
          String name = id == DeltaState.ID ? lastRows : FileKind.SEGMENT.name(id);
          ScanTask task = new ScanTask(List.of(slice), plan.task().types());
          Share share = new Share(keys, pass, passes);
          faults.check(name, () -> share.add(storage, latest.definition(), task, name));
        }
      }
    }
  }

  /** The keys whose hash leaves the remainder {@code pass}. */
  private record Share(PrimaryKeyTable keys, long pass, long passes) {
    void add(Storage storage, TableDefinition definition, ScanTask task, String name) {
      try (TableScanner scanner =
          new TableScanner(storage, task, KeyedRows.columns(definition), Kernels.of(true))) {
        for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
          KeyedRows rows = KeyedRows.of(definition, batch);
          for (int row = 0; row < batch.size(); row++) {
            if ((rows.hash(row) >>> Integer.SIZE) % passes != pass) {
              continue;
            }
            if (keys.find(rows, row) >= 0) {
              throw new DamagedFileException(
                  storage.describe(name),
                  "another row also has its primary key ("
                      + KeyedRows.describe(definition, batch, row)
                      + ")");
            }
            keys.put(rows, row, 0);
          }
        }
      }
    }
  }
}
