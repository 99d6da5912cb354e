package io.colstore.store.read.delta;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies the rows of many small commits into one file, so that a cold replay reads few. */
public final class DeltaPacker {
  /** Past this, the commits are so large that reading each costs little besides its bytes. */
  private static final long MAX_BYTES = 4 << 20;

  private DeltaPacker() {}

  /**
   * Packs the commits since the checkpoint before this one, as far as their rows are still in the
   * delta. A pack is only a shortcut, so a failure is logged and not thrown.
   */
  public static void write(Storage storage, Snapshot checkpoint) {
    DeltaState delta = checkpoint.delta();
    long last = checkpoint.version();
    long first = Math.max(delta.start().version(), last - CommitLog.CHECKPOINT_INTERVAL + 1);
    if (delta.rows() == 0 || delta.lastVersion() < first) {
      return;
    }
    CommitLog log = new CommitLog(storage);
    try {
      DeltaPack pack = gather(log, first, last);
      if (pack != null) {
        storage.publish(
            FileKind.PACK.name(last), pack.encode(), () -> log.holds(last, pack.commit(last).id()));
      }
    } catch (ColstoreException | UncheckedIOException e) {
      System.getLogger(DeltaPacker.class.getName())
          .log(
              System.Logger.Level.DEBUG,
              "Could not write " + storage.describe(FileKind.PACK.name(last)),
              e);
    }
  }

  private static @Nullable DeltaPack gather(CommitLog log, long first, long last) {
    List<DeltaPack.Entry> commits = new ArrayList<>();
    List<ArrowRows.Batch> batches = new ArrayList<>();
    long parent = 0;
    long bytes = 0;
    for (long version = first; version <= last; version++) {
      DeltaPack commit = DeltaPack.of(log, version);
      bytes += commit.batches().stream().mapToLong(batch -> batch.arrow().length).sum();
      if (bytes > MAX_BYTES || (version > first && commit.parent() != commits.getLast().id())) {
        return null;
      }
      parent = version == first ? commit.parent() : parent;
      commits.addAll(commit.commits());
      commit.rows(version, version).forEach(batch -> join(batch, batches));
    }
    return new DeltaPack(
        log.storage().describe(FileKind.PACK.name(last)),
        first,
        parent,
        commits,
        batches.stream()
            .map(
                batch ->
                    new Action.AppendRows(
                        batch.rows().size(), ArrowRows.encode(batch.columns(), batch.rows())))
            .toList());
  }

  /** Rows keep the columns they were written with, since any version may be read from the pack. */
  private static void join(ArrowRows.Batch batch, List<ArrowRows.Batch> joined) {
    RowSelection all = RowSelection.range(0, batch.rows().size());
    if (joined.isEmpty() || !joined.getLast().columns().equals(batch.columns())) {
      joined.add(DeltaPack.part(batch, all));
    } else {
      joined.getLast().rows().append(batch.rows(), all);
    }
  }

  /** The rows that a commit or a pack carries. */
  public static ArrowRows.Batch decode(Action.AppendRows stored, String file) {
    ArrowRows.Batch batch = ByteReader.blame(file, () -> ArrowRows.read(stored.arrow()));
    if (batch.rows().size() != stored.rows()) {
      throw new DamagedFileException(file, "it does not hold as many rows as it says");
    }
    return batch;
  }

  /** Checks that a pack, if it is there, holds the rows of those of its commits that are sound. */
  public static void check(CommitLog log, long version) {
    DeltaPack pack = DeltaPack.read(log.storage(), version);
    if (pack == null) {
      return;
    }
    List<@Nullable Value> packed = values(pack.rows(pack.firstVersion(), version));
    int end = 0;
    for (long at = pack.firstVersion(); at <= version; at++) {
      int start = end;
      end += pack.commit(at).rows();
      DeltaPack commit;
      List<@Nullable Value> rows;
      try {
        commit = DeltaPack.of(log, at);
        rows = values(commit.rows(at, at));
      } catch (ColstoreException e) {
        // It was cleaned away, or the fault is its own.
        continue;
      }
      if (commit.parent() != pack.parentOf(at)
          || !commit.commit(at).equals(pack.commit(at))
          || !rows.equals(packed.subList(start, end))) {
        throw new DamagedFileException(pack.file(), "it differs from commit " + at);
      }
    }
  }

  private static List<@Nullable Value> values(List<ArrowRows.Batch> batches) {
    List<@Nullable Value> values = new ArrayList<>();
    for (ArrowRows.Batch batch : batches) {
      for (int row = 0; row < batch.rows().size(); row++) {
        values.add(batch.rows().get(row));
      }
    }
    return values;
  }
}
