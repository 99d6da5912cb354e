package io.colstore.store.maintenance.merge;

import io.colstore.store.format.definition.SchemaCompatibility;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.FileKind;
import io.colstore.store.write.commit.CommitDraft;
import io.colstore.store.write.commit.Committer;
import io.colstore.store.write.commit.InterveningChanges;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Commits the steps of one merge, a {@linkplain MergePolicy#batchSize batch} at a time. Its creator
 * closes it, which removes the files of the steps that still wait.
 */
final class MergeCommitter implements AutoCloseable {
  private final CommitLog log;
  private final Snapshot base;
  private final Consumer<MergeReport> committed;
  private final long startedMillis = System.currentTimeMillis();
  private final ConcurrentDeletes concurrent;
  private final int batchSize;
  private final List<MergeStepChange> waiting = new ArrayList<>();

  /** {@code base} is the snapshot that the merge was planned on. */
  MergeCommitter(CommitLog log, Snapshot base, Consumer<MergeReport> committed) {
    this.log = log;
    this.base = base;
    this.committed = committed;
    concurrent = new ConcurrentDeletes(FileKind.newId(), base);
    batchSize = MergePolicy.batchSize(base);
  }

  void add(MergeStep step, MergeStep.Output output) {
    waiting.add(new MergeStepChange(step, output));
    if (waiting.size() == batchSize) {
      commit();
    }
  }

  /** Commits the steps that wait, if there are any. */
  void commit() {
    if (waiting.isEmpty()) {
      return;
    }
    List<SegmentInfo> segments =
        waiting.stream().flatMap(step -> step.output().segments().stream()).toList();
    try {
      new Committer(log).commit(Merger.OPERATION, this::draft);
    } catch (Committer.InDoubtException | Error e) {
      // The log may name their files.
      waiting.clear();
      throw e;
    }
    waiting.clear();
    committed.accept(
        new MergeReport(
            1, 0, 0, segments.size(), segments.stream().mapToLong(SegmentInfo::rows).sum()));
  }

  private void draft(@Nullable Snapshot latest, CommitDraft draft) {
    InterveningChanges intervening = InterveningChanges.of(log, base, latest, draft);
    intervening.checkFilesKept(startedMillis);
    String unreadable =
        SchemaCompatibility.unreadable(base.definition(), intervening.latest().definition());
    if (unreadable != null) {
      throw intervening.conflict(unreadable);
    }
    waiting.forEach(step -> step.draft(intervening, concurrent));
  }

  @Override
  public void close() {
    waiting.forEach(step -> step.output().discard(log.storage()));
    waiting.clear();
  }
}
