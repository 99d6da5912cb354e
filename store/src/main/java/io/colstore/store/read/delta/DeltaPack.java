package io.colstore.store.read.delta;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows that consecutive commits added. A pack file holds, between its header and its checksum:
 *
 * <pre>
 * parent    long: the id of the commit before the first
 * commits   list of (long id, unsigned rows); the last is the version that names the file
 * batches   list of (unsigned rows, bytes of an Arrow IPC stream), in the order of the commits
 * </pre>
 */
record DeltaPack(
    String file,
    long firstVersion,
    long parent,
    List<Entry> commits,
    List<Action.AppendRows> batches) {
  /** A commit, and how many rows it added. */
  record Entry(long id, int rows) {}

  static DeltaPack of(CommitLog log, long version) {
    Commit commit = log.commit(version);
    List<Action.AppendRows> batches = commit.actions(Action.AppendRows.class).toList();
    Commit.Header header = commit.header();
    int rows = batches.stream().mapToInt(Action.AppendRows::rows).sum();
    return new DeltaPack(
        log.storage().describe(FileKind.COMMIT.name(version)),
        version,
        header.parent(),
        List.of(new Entry(header.id(), rows)),
        batches);
  }

  long lastVersion() {
    return firstVersion + commits.size() - 1;
  }

  Entry commit(long version) {
    return commits.get((int) (version - firstVersion));
  }

  long parentOf(long version) {
    return version == firstVersion ? parent : commit(version - 1).id();
  }

  /** The rows of the commits from {@code from} to {@code to}, both included. */
  List<ArrowRows.Batch> rows(long from, long to) {
    int first = rowsBefore(from);
    int end = rowsBefore(to + 1);
    List<ArrowRows.Batch> wanted = new ArrayList<>();
    int at = 0;
    for (Action.AppendRows batch : batches) {
      int start = Math.max(first, at);
      int count = Math.min(end, at + batch.rows()) - start;
      if (count > 0) {
        ArrowRows.Batch whole = DeltaPacker.decode(batch, file);
        wanted.add(
            count == batch.rows() ? whole : part(whole, RowSelection.range(start - at, count)));
      }
      at += batch.rows();
    }
    return wanted;
  }

  private int rowsBefore(long version) {
    return commits.stream().limit(version - firstVersion).mapToInt(Entry::rows).sum();
  }

  static ArrowRows.Batch part(ArrowRows.Batch batch, RowSelection rows) {
    StructVector part = new StructVector(batch.columns());
    part.append(batch.rows(), rows);
    return new ArrowRows.Batch(batch.columns(), part);
  }

  byte[] encode() {
    ByteWriter out = FileKind.PACK.start(lastVersion()).writeLong(parent);
    out.writeList(commits, (commit, to) -> to.writeLong(commit.id()).writeUnsigned(commit.rows()));
    return FileKind.seal(out.writeList(batches, Action.AppendRows::write));
  }

  /** The pack that ends at a version; null if there is none that can be read. */
  static @Nullable DeltaPack findSound(Storage storage, long version) {
    try {
      return read(storage, version);
    } catch (ColstoreException | UncheckedIOException e) {
      return null;
    }
  }

  static @Nullable DeltaPack read(Storage storage, long version) {
    ByteReader in = FileKind.PACK.read(storage, version);
    if (in == null) {
      return null;
    }
    long parent = in.readLong();
    List<Entry> commits = in.readList(from -> new Entry(from.readLong(), from.readCount()));
    List<Action.AppendRows> batches =
        in.readList(
            from ->
                new Action.AppendRows(
                    from.readCount(TableDefinition.MAX_SEGMENT_ROWS), from.readBytes()));
    long rows = commits.stream().mapToLong(Entry::rows).sum();
    in.require(
        !commits.isEmpty()
            && commits.size() <= Math.min(version, CommitLog.CHECKPOINT_INTERVAL)
            && rows <= Integer.MAX_VALUE
            && rows == batches.stream().mapToLong(Action.AppendRows::rows).sum(),
        "its commits and its rows do not agree");
    return new DeltaPack(in.file(), version - commits.size() + 1, parent, commits, batches);
  }
}
