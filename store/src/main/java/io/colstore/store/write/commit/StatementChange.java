package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.SchemaCompatibility;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.key.KeyedRows;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits a statement onto the latest snapshot, or says why it conflicts. Its creator closes it. */
final class StatementChange implements PendingChange, AutoCloseable {
  private final CommitLog log;
  private final Statement statement;
  private final TableDefinition definition;
  private final RowPositions deletes;
  private RowPositions lost = new RowPositions();
  private final @Nullable Cluster cluster;
  private @Nullable KeyResolver upsert;

  /** The definition under which that compares keys. */
  private TableDefinition comparing;

  /**
   * In the latest draft, by part: the new rows that replace a row, and the rows put in the delta.
   */
  private RowPositions replacing = new RowPositions();

  private final int[] rowsStored;

  StatementChange(CommitLog log, Statement statement) {
    this(log, statement, null);
  }

  /** With a cluster, many keys are looked up there. */
  StatementChange(CommitLog log, Statement statement, @Nullable Cluster cluster) {
    this.log = log;
    this.cluster = cluster;
    comparing = statement.definition();
    this.statement = statement;
    definition = statement.definition();
    deletes = statement.deletes().copy();
    rowsStored = new int[statement.rows().size()];
  }

  /**
   * Does the slow part of finding keys ahead of the commit, so that other writers need not wait for
   * it.
   */
  void prepare() {
    KeyResolver keys = upsertFor(definition);
    Snapshot base = statement.base();
    if (keys == null) {
      return;
    }
    if (base != null && !statement.has(Statement.Option.TRUNCATE) && !replaces(base)) {
      search(keys, base);
    }
    lost.addAll(keys.lost());
  }

  private void search(KeyResolver keys, Snapshot base) {
    if (statement.has(Statement.Option.READ_KEYS)) {
      KeyResolver.Outcome outcome = keys.resolve(base, draftOn(base), true);
      deletes.addAll(outcome.replaced());
      lost.addAll(outcome.losers());
    } else if (!statement.isSmallAppend()) {
      // It needs nothing of its base, which a merge and a clean-up may have taken apart.
      log.reading(
          base,
          snapshot -> {
            if (snapshot.equals(base)
                || (deletes.isEmpty() && snapshot.definition().equals(base.definition()))) {
              keys.resolve(snapshot, draftOn(snapshot), false);
            }
            return true;
          });
    }
  }

  private CommitDraft draftOn(Snapshot snapshot) {
    CommitDraft draft = new CommitDraft(log.storage(), snapshot);
    deletes.forEach(draft::delete);
    return draft;
  }

  /**
   * Keys are compared in the types of the table as it now is, which may have been widened
   * meanwhile.
   */
  private @Nullable KeyResolver upsertFor(TableDefinition current) {
    List<NewRows> rows = statement.rows();
    if (current.primaryKey().isEmpty() || rows.isEmpty()) {
      return null;
    }
    if (upsert == null || !KeyedRows.compareAlike(comparing, current)) {
      close();
      comparing = current;
      KeyHolders.Rules rules =
          KeyHolders.Rules.of(
              log.storage(), current, rows, !statement.has(Statement.Option.LAST_KEY_WINS));
      upsert =
          cluster != null && NewKeys.count(rows) > NewKeys.MAX_LISTED_KEYS
              ? new ClusterResolver(log, cluster, rules, rows)
              : new UpsertResolver(log.storage(), rules, rows);
    }
    return upsert;
  }

  private boolean replaces(Snapshot base) {
    return !definition.id().equals(base.definition().id());
  }

  @Override
  public void draft(@Nullable Snapshot latest, CommitDraft draft) {
    Snapshot base = statement.base();
    RowPositions losers = lost.copy();
    replacing = new RowPositions();
    Action.Progress progress = statement.progress();
    if (progress != null) {
      if (latest != null && latest.has(progress)) {
        return;
      }
      draft.add(progress);
    }
    if (base == null && latest == null) {
      draft.add(new Action.Define(definition));
    } else {
      InterveningChanges intervening =
          base == null
              ? lostCreation(requireNonNull(latest), draft)
              : InterveningChanges.of(log, base, latest, draft);
      intervening.checkFilesKept(statement.startedMillis());
      if (base != null && replaces(base)) {
        replace(intervening);
      } else {
        define(intervening);
        delete(intervening);
        resolveKeys(intervening, losers);
        draft.trimDeadDelta();
      }
    }
    for (int i = 0; i < statement.rows().size(); i++) {
      int before = draft.delta().rows();
      statement.rows().get(i).addTo(draft, losers.of(i));
      rowsStored[i] = draft.delta().rows() - before;
    }
    if (statement.userMetadata() != null && !draft.isEmpty()) {
      draft.add(new Action.UserMetadata(statement.userMetadata()));
    }
  }

  RowPositions replacing() {
    return replacing;
  }

  int rowsStored(int part) {
    return rowsStored[part];
  }

  /** Whether a new row has lost its key to another new row. */
  boolean hasRepeatedKeys() {
    return !lost.isEmpty();
  }

  private InterveningChanges lostCreation(Snapshot latest, CommitDraft draft) {
    InterveningChanges intervening = new InterveningChanges(log, latest, latest, draft);
    TableDefinition found = latest.definition();
    if (!statement.has(Statement.Option.OR_APPEND)
        || !found.schema().equals(definition.schema())
        || !found.keys().partitions().equals(definition.keys().partitions())
        || !found.properties().entrySet().containsAll(definition.properties().entrySet())) {
      throw intervening.conflict("both created it");
    }
    return intervening;
  }

  private void replace(InterveningChanges intervening) {
    if (intervening.commits().anyMatch(commit -> commit.header().rowsAdded() > 0)) {
      throw intervening.conflict("rows were added while it was being replaced");
    }
    intervening.draft().clear();
    intervening.draft().add(new Action.Define(definition));
  }

  private void define(InterveningChanges intervening) {
    TableDefinition current = intervening.latest().definition();
    if (definition.equals(current)) {
      return;
    }
    if (statement.base() == null || definition.equals(intervening.base().definition())) {
      String reason = statement.rows().isEmpty() ? null : misfit(current);
      if (reason != null) {
        throw intervening.conflict("its definition changed, and " + reason);
      }
      return;
    }
    if (!current.equals(intervening.base().definition())) {
      throw intervening.conflict("both changed its definition");
    }
    if (!current.keys().partitions().equals(definition.keys().partitions())) {
      throw new ColstoreException(
          "The partitioning of "
              + log.storage().location()
              + " can only change when the table is replaced.");
    }
    String unchecked = SchemaCompatibility.unchecked(current, definition);
    if (unchecked != null
        && !statement.has(Statement.Option.TRUNCATE)
        && intervening.base().liveRows() > 0) {
      throw new ColstoreException(
          "Cannot change the table "
              + log.storage().location()
              + ": "
              + unchecked
              + ", and the table already has rows that were not held to that.");
    }
    if ((unchecked != null || SchemaCompatibility.addsChecks(current, definition))
        && intervening.commits().anyMatch(commit -> commit.header().rowsAdded() > 0)) {
      throw intervening.conflict("rows were added that the new constraint has not checked");
    }
    intervening.draft().add(new Action.Define(definition));
  }

  private @Nullable String misfit(TableDefinition current) {
    if (SchemaCompatibility.addsChecks(definition, current)) {
      return "it has a new CHECK constraint";
    }
    String unreadable = SchemaCompatibility.unreadable(definition, current);
    return unreadable != null ? unreadable : SchemaCompatibility.unchecked(definition, current);
  }

  /** Rows that others appended meanwhile outlive a truncation, as if they had come after it. */
  private void delete(InterveningChanges intervening) {
    RowPositions rows = deletes;
    if (statement.has(Statement.Option.TRUNCATE)) {
      if (intervening.latest().equals(intervening.base())) {
        intervening.draft().clear();
        return;
      }
      if (intervening.commits().anyMatch(commit -> commit.has(Action.Overwrite.class))) {
        throw intervening.conflict("both replaced its rows");
      }
      intervening.draft().add(new Action.Overwrite());
      rows = RowPositions.all(log.storage(), intervening.base());
    }
    intervening.delete(rows);
    intervening.draft().count(0, rows.count());
  }

  private void resolveKeys(InterveningChanges intervening, RowPositions losers) {
    KeyResolver keys = upsertFor(intervening.draft().definition());
    boolean unchanged = intervening.latest().equals(intervening.base());
    boolean readKeys = statement.has(Statement.Option.READ_KEYS);
    if (keys == null || (unchanged && (readKeys || statement.has(Statement.Option.TRUNCATE)))) {
      return;
    }
    KeyResolver.Outcome outcome = keys.resolve(intervening.latest(), intervening.draft(), false);
    lost.addAll(keys.lost());
    losers.addAll(lost);
    long losersBefore = losers.count();
    losers.addAll(outcome.losers());
    if (readKeys && (!outcome.replaced().isEmpty() || losers.count() > losersBefore)) {
      throw intervening.conflict("both wrote the same primary key");
    }
    replacing = outcome.replacing();
    outcome.replaced().forEach(intervening.draft()::delete);
    intervening.draft().count(0, outcome.replaced().count());
  }

  @Override
  public void close() {
    if (upsert != null) {
      upsert.close();
    }
  }
}
