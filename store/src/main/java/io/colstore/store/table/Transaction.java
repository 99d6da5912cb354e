package io.colstore.store.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.commit.AppendOnly;
import io.colstore.store.write.commit.Committer;
import io.colstore.store.write.commit.NewRows;
import io.colstore.store.write.commit.OrderedDelete;
import io.colstore.store.write.commit.RowPositions;
import io.colstore.store.write.commit.Statement;
import io.colstore.store.write.commit.StatementCommitter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One statement's changes, which commit together or not at all. For one thread. */
public final class Transaction {
  /** Every process holds the whole delta, and may decode a column of it at once. */
  private static final long MAX_DELTA_BYTES = 256 << 20;

  /** Listing the history holds the text of every commit at once. */
  private static final int MAX_USER_METADATA_BYTES = 64 << 10;

  private final Table table;
  private final CommitLog log;
  private final @Nullable Snapshot base;
  private final String operation;
  private final long startedMillis = System.currentTimeMillis();
  private final Set<Statement.Option> options = EnumSet.noneOf(Statement.Option.class);
  private final RowPositions deletes = new RowPositions();
  private final List<NewRows> rows = new ArrayList<>();

  /** What was added since it was last decided which rows go to the delta. */
  private final Deque<NewRows> unplaced = new ArrayDeque<>();

  private TableDefinition definition;
  private Action.@Nullable Progress progress;
  private @Nullable String userMetadata;
  private @Nullable Cluster cluster;
  private boolean replacePartitions;
  private boolean mayHaveLanded;

  Transaction(Table table, @Nullable Snapshot base, TableDefinition definition, String operation) {
    this.table = table;
    this.log = new CommitLog(table.storage());
    this.base = base;
    this.definition = definition;
    this.operation = operation;
  }

  /** What writers of this transaction's rows must be given. */
  public TableDefinition definition() {
    return definition;
  }

  /** If another writer creates the same table first, appends to that one instead of failing. */
  public Transaction orAppend() {
    return with(Statement.Option.OR_APPEND);
  }

  /**
   * Lets a primary key come more than once. Its writers need {@link TableWriter#lastKeyWins} too.
   */
  public Transaction lastKeyWins() {
    return with(Statement.Option.LAST_KEY_WINS);
  }

  /**
   * For UPDATE and MERGE: conflicts with whoever has written one of its new rows' keys since its
   * snapshot.
   */
  public Transaction readKeys() {
    return with(Statement.Option.READ_KEYS);
  }

  /** Deletes every row that the transaction's snapshot has. */
  public Transaction truncate() {
    checkMayReplaceRows();
    return with(Statement.Option.TRUNCATE);
  }

  /** Deletes the snapshot's rows in every partition that this transaction adds a row to. */
  public Transaction replacePartitions() {
    replacePartitions = true;
    return this;
  }

  /**
   * Commits nothing if the table already has this batch of the stream, or a later one. Files that
   * were written in vain are left to the vacuum.
   */
  public Transaction once(String stream, long batch) {
    progress = new Action.Progress(stream, batch);
    return this;
  }

  /** Has a cluster look up its primary keys, if they are many. */
  public Transaction on(Cluster machines) {
    cluster = machines;
    return this;
  }

  /** Gives the commit a text to keep, or with null, none. */
  public Transaction userMetadata(@Nullable String text) {
    int bytes = text == null ? 0 : text.getBytes(UTF_8).length;
    if (bytes > MAX_USER_METADATA_BYTES) {
      throw new ColstoreException(
          "The userMetadata of a write to %s has %s bytes, and may have at most %s. Shorten it."
              .formatted(log.storage().location(), bytes, MAX_USER_METADATA_BYTES));
    }
    userMetadata = text;
    return this;
  }

  /** Refuses an append-only table before any work is done. The commit would refuse it too. */
  public Transaction checkMayChangeRows() {
    AppendOnly.checkMayChange(log.storage(), base);
    return this;
  }

  private void checkMayReplaceRows() {
    if (base != null && base.liveRows() > 0) {
      checkMayChangeRows();
    }
  }

  private Transaction with(Statement.Option option) {
    options.add(option);
    return this;
  }

  /** Changes the definition. One with a new id replaces the table, rows and all. */
  public Transaction define(TableDefinition changed) {
    if (!changed.id().equals(definition.id())) {
      checkMayReplaceRows();
    }
    definition = changed;
    return this;
  }

  /** Adds rows. With a primary key, each replaces the row that has its key. */
  public Transaction add(WriteResult written) {
    written.parts().forEach(part -> unplaced.add(new NewRows(part, false)));
    return this;
  }

  /**
   * Adds what an UPDATE made of rows that this transaction deletes. The commit fails if one of them
   * has the primary key of a row that stays, or of another of them.
   */
  public Transaction addUpdated(WriteResult written) {
    written.parts().forEach(part -> unplaced.add(new NewRows(part, true)));
    return written.parts().isEmpty() ? this : readKeys();
  }

  /** Deletes live rows of the transaction's snapshot. */
  public Transaction delete(RowPositions positions) {
    deletes.addAll(positions);
    return this;
  }

  /**
   * Deletes the rows that match, of the snapshot and of those added so far, in the calling thread.
   */
  public Transaction deleteWhere(Predicate predicate) {
    checkMayChangeRows();
    place();
    return onBase(
        () -> {
          new OrderedDelete(log.storage(), base, definition, rows, deletes).run(predicate);
          return this;
        });
  }

  private <T> T onBase(Supplier<T> work) {
    return base == null ? work.get() : log.whileRetained(base, work);
  }

  /**
   * Each writer saw only its own rows. If together they are too much for the delta, they become
   * segments.
   */
  private void place() {
    List<WriteResult.Part> all = parts();
    long bytes =
        all.stream()
            .mapToLong(part -> part instanceof WriteResult.InCommit few ? few.arrow().length : 0)
            .sum();
    boolean fitsDelta =
        all.stream().mapToLong(WriteResult.Part::rows).sum() <= definition.deltaRows()
            && bytes + (base == null ? 0 : base.delta().bytes()) <= MAX_DELTA_BYTES;
    while (!unplaced.isEmpty()) {
      NewRows first = unplaced.getFirst();
      List<WriteResult.Part> small =
          unplaced.stream()
              .takeWhile(
                  next ->
                      next.part() instanceof WriteResult.InCommit
                          && next.updated() == first.updated())
              .map(NewRows::part)
              .toList();
      List<WriteResult.Part> taken = small.isEmpty() ? List.of(first.part()) : small;
      List<WriteResult.Part> placed = small.isEmpty() || fitsDelta ? taken : toSegments(small);
      placed.forEach(part -> rows.add(new NewRows(part, first.updated())));
      taken.forEach(_ -> unplaced.removeFirst());
    }
  }

  private List<WriteResult.Part> parts() {
    return Stream.concat(rows.stream(), unplaced.stream()).map(NewRows::part).toList();
  }

  private List<WriteResult.Part> toSegments(List<WriteResult.Part> parts) {
    try (TableWriter writer = new TableWriter(log.storage(), definition, 1)) {
      if (options.contains(Statement.Option.LAST_KEY_WINS)) {
        writer.lastKeyWins();
      }
      parts.forEach(writer::write);
      return writer.finishInSegments().parts();
    }
  }

  /**
   * Commits durably, and returns the table as the commit left it. After a failure, {@link #abort}.
   */
  public Snapshot commit() {
    place();
    if (replacePartitions && base != null) {
      SnapshotPartitions partitions = new SnapshotPartitions(log.storage(), base);
      delete(onBase(() -> partitions.touchedBy(rows)));
    }
    BackgroundMaintenance maintenance = table.maintenance();
    if (base != null && !rows.isEmpty()) {
      maintenance.catchUp(base);
    }
    Statement statement =
        new Statement(
            base, definition, options, deletes, rows, startedMillis, progress, userMetadata);
    Snapshot result;
    try {
      result = onBase(() -> StatementCommitter.commit(log, operation, statement, cluster));
    } catch (Committer.InDoubtException | Error e) {
      mayHaveLanded = true;
      throw e;
    }
    mayHaveLanded = true;
    maintenance.schedule(result);
    return result;
  }

  /** Removes the files of what was added, unless the commit has succeeded or may have. */
  public void abort() {
    if (mayHaveLanded) {
      return;
    }
    new WriteResult(parts()).discard(log.storage());
    rows.clear();
    unplaced.clear();
  }
}
