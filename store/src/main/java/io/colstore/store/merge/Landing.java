package io.colstore.store.merge;

import io.colstore.store.commit.Committer;
import io.colstore.store.log.Log;
import io.colstore.store.log.Snapshot;
import io.colstore.store.segment.SegmentInfo;
import io.colstore.store.storage.FileKind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Commits the steps of one merge, a {@linkplain MergePolicy#batchSize batch} at a time. Its creator
 * closes it, which removes the files of the steps that still wait.
 */
final class Landing implements AutoCloseable {
  private final Log log;
  private final Snapshot base;
  private final Consumer<MergeReport> committed;
  private final long startedMillis = System.currentTimeMillis();
  private final Rivals rivals;
  private final List<StepChange> waiting = new ArrayList<>();

  /** {@code base} is the snapshot that the merge was planned on. */
  Landing(Log log, Snapshot base, Consumer<MergeReport> committed) {
    this.log = log;
    this.base = base;
    this.committed = committed;
    rivals = new Rivals(FileKind.newId(), base);
  }

  void add(MergeStep step, MergeStep.Output output) {
    waiting.add(new StepChange(log, base, rivals, startedMillis, step, output));
    if (waiting.size() == MergePolicy.batchSize(base)) {
      commit();
    }
  }

  /** Commits the steps that wait, if there are any. */
  void commit() {
    if (waiting.isEmpty()) {
      return;
    }
    try {
      new Committer(log)
          .commit(
              Merger.OPERATION,
              (latest, draft) -> waiting.forEach(step -> step.draft(latest, draft)));
    } catch (Committer.InDoubtException | Error e) {
      // The log may name their files.
      waiting.clear();
      throw e;
    }
    List<StepChange> landed = List.copyOf(waiting);
    waiting.clear();
    List<SegmentInfo> segments =
        landed.stream().flatMap(step -> step.output().segments().stream()).toList();
    committed.accept(
        new MergeReport(
            1, 0, 0, segments.size(), segments.stream().mapToLong(SegmentInfo::rows).sum()));
  }

  @Override
  public void close() {
    waiting.forEach(step -> step.output().discard(log.storage()));
    waiting.clear();
  }
}
