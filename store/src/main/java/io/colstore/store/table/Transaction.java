package io.colstore.store.table;

import io.colstore.store.commit.Committer;
import io.colstore.store.definition.Definition;
import io.colstore.store.error.ConflictException;
import io.colstore.store.log.Action;
import io.colstore.store.log.LiveSegment;
import io.colstore.store.log.Log;
import io.colstore.store.log.Snapshot;
import io.colstore.store.segment.Deletions;
import io.colstore.store.write.Written;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One statement's changes, which land together or not at all. For one thread. */
public final class Transaction {
  private final Log log;
  private final @Nullable Snapshot base;
  private final String operation;
  private final List<Written.Part> parts = new ArrayList<>();
  private Definition definition;
  private boolean truncate;
  private boolean orAppend;
  private boolean mayHaveLanded;

  Transaction(Log log, @Nullable Snapshot base, Definition definition, String operation) {
    this.log = log;
    this.base = base;
    this.definition = definition;
    this.operation = operation;
  }

  /** What writers of this transaction's rows must be given. */
  public Definition definition() {
    return definition;
  }

  /** If another writer creates the same table first, appends to that one instead of failing. */
  public Transaction orAppend() {
    orAppend = true;
    return this;
  }

  /** Changes the definition. One with a new id replaces the table, rows and all. */
  public Transaction define(Definition changed) {
    definition = changed;
    return this;
  }

  /** Deletes every row that the transaction's snapshot has. */
  public Transaction truncate() {
    truncate = true;
    return this;
  }

  public Transaction add(Written written) {
    parts.addAll(written.parts());
    return this;
  }

  public Snapshot commit() {
    try {
      Snapshot result =
          new Committer(log)
              .commit(
                  operation,
                  (latest, draft) -> {
                    if (base == null && latest != null && !orAppend) {
                      throw new ConflictException(
                          log.storage().location(), "it was created meanwhile");
                    }
                    if (latest != null && truncate) {
                      draft.clear();
                    }
                    if (latest == null || (base != null && !definition.equals(base.definition()))) {
                      draft.add(new Action.Define(definition));
                    }
                    for (Written.Part part : parts) {
                      draft.add(
                          new Action.PutSegment(
                              new LiveSegment(((Written.InSegment) part).info(), Deletions.NONE)));
                      draft.count(part.rows(), 0);
                    }
                  });
      mayHaveLanded = true;
      return result;
    } catch (Committer.InDoubtException e) {
      mayHaveLanded = true;
      throw e;
    }
  }

  /** Removes the files of what was added, unless the commit has landed or may have. */
  public void abort() {
    if (!mayHaveLanded) {
      new Written(parts).discard(log.storage());
      parts.clear();
    }
  }
}
