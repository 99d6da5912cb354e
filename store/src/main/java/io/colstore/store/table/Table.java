package io.colstore.store.table;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.merge.MergeReport;
import io.colstore.store.maintenance.merge.MergeStepRunner;
import io.colstore.store.maintenance.merge.Merger;
import io.colstore.store.maintenance.vacuum.Vacuum;
import io.colstore.store.maintenance.verify.Fault;
import io.colstore.store.maintenance.verify.Verifier;
import io.colstore.store.read.delta.Delta;
import io.colstore.store.write.commit.Committer;
import io.colstore.store.write.commit.RestoreChange;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A place where a table is, or can be made. It is cheap, thread-safe, and holds nothing to close.
 */
public final class Table {
  private final CommitLog log;

  private final MergeStepRunner runner;

  private Table(CommitLog log, MergeStepRunner runner) {
    this.log = log;
    this.runner = runner;
  }

  public static Table at(Storage storage) {
    return new Table(new CommitLog(storage), MergeStepRunner.LOCAL);
  }

  /** The same table, with its large merges run elsewhere than in this JVM's threads. */
  public Table withRunner(MergeStepRunner runner) {
    return new Table(log, runner);
  }

  BackgroundMaintenance maintenance() {
    return new BackgroundMaintenance(log, runner);
  }

  private MaintenanceScheduler scheduler() {
    return new MaintenanceScheduler(storage().location());
  }

  public Storage storage() {
    return log.storage();
  }

  /** The latest version, or null if there is no table. */
  public @Nullable Snapshot find() {
    return log.latest();
  }

  public Snapshot latest() {
    Snapshot latest = find();
    if (latest == null) {
      throw new TableDirectory(storage()).noTable();
    }
    return latest;
  }

  /** A version that is still retained. */
  public Snapshot at(long version) {
    return log.reading(latest(), latest -> at(latest, version));
  }

  private Snapshot at(Snapshot latest, long version) {
    if (version < latest.expired().version() || version > latest.version()) {
      throw new ColstoreException(
          "The table "
              + storage().location()
              + " has no version "
              + version
              + ": its versions are "
              + latest.expired().version()
              + " to "
              + latest.version()
              + ".");
    }
    return version == latest.version() ? latest : log.rebuild(version);
  }

  /** The version that was the latest at an instant. */
  public Snapshot asOf(Instant instant) {
    return log.reading(latest(), latest -> asOf(latest, instant));
  }

  private Snapshot asOf(Snapshot latest, Instant instant) {
    long version = log.versionAt(latest, instant);
    if (version < latest.expired().version()) {
      throw new ColstoreException(
          "The table "
              + storage().location()
              + " has no version as of "
              + instant
              + ": its earliest is from "
              + log.commit(latest.expired().version()).header().time()
              + ".");
    }
    return at(latest, version);
  }

  /** The commits of the retained versions, oldest first. */
  public List<Commit.Header> history() {
    return history(Commit::header);
  }

  /** Something of each of those commits, which are too large to hold all at once. */
  public <T> List<T> history(Function<Commit, T> summary) {
    return log.reading(
        latest(),
        latest ->
            LongStream.rangeClosed(latest.expired().version(), latest.version())
                .mapToObj(log::commit)
                .map(summary)
                .toList());
  }

  /** Begins the transaction that creates the table. */
  public Transaction create(TableDefinition definition, String operation) {
    new TableDirectory(storage()).checkFree();
    return new Transaction(this, null, definition, operation);
  }

  /** Begins a transaction whose changes were planned on {@code base}. */
  public Transaction begin(Snapshot base, String operation) {
    return new Transaction(this, base, base.definition(), operation);
  }

  /** Deletes the table, and leaves any file that is not colstore's. */
  public void drop() {
    whileIdle(new TableDirectory(storage())::delete);
  }

  /**
   * Moves or deletes the table's files while this JVM does no maintenance on it, and drops what it
   * has cached.
   */
  public void whileIdle(Runnable work) {
    scheduler()
        .whileIdle(
            () -> {
              work.run();
              forget();
            });
  }

  /** Drops what this JVM has replayed of the table, and frees its delta. */
  public void forget() {
    log.forget();
    Delta.forget(storage());
  }

  /** Makes a retained version the current one, as a new commit. */
  public Snapshot restore(long version) {
    return new Committer(log).commit(Commit.RESTORE, new RestoreChange(log, at(version)));
  }

  /** Merges until the rows that the table has now meet a goal. */
  public MergeReport merge(MergeGoal goal) {
    return scheduler().insteadOfSlowMerger(() -> new Merger(log, runner).reach(goal, this::latest));
  }

  /**
   * Removes the files that no version of the last {@code retention} needs, or only lists them. With
   * no retention it also {@linkplain Vacuum#erase erases}.
   */
  public List<Vacuum.Removed> vacuum(Duration retention, boolean dryRun) {
    return retention.isZero()
        ? Vacuum.erase(log, latest(), dryRun)
        : new Vacuum(log, retention).run(latest(), dryRun);
  }

  /** Checks every checksum and invariant, also of a table that no longer opens. */
  public List<Fault> verify() {
    List<Fault> faults = Verifier.faults(storage().uncached());
    if (faults == null) {
      throw new TableDirectory(storage()).noTable();
    }
    return faults;
  }

  /** Waits until this JVM has no background merge of the table left to do. */
  public void awaitMerges() {
    scheduler().await();
  }
}
