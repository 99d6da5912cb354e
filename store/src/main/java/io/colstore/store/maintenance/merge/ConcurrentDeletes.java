package io.colstore.store.maintenance.merge;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.write.commit.InterveningChanges;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What others took from a table while one merge ran. Its steps share it, to read a commit once. */
final class ConcurrentDeletes {
  private final long merge;
  private final Set<Long> moved = new HashSet<>();
  private boolean overwritten;
  private long seen;

  ConcurrentDeletes(long merge, Snapshot base) {
    this.merge = merge;
    seen = base.version();
  }

  /** The id of the merge itself, whose own commits take nothing from it. */
  long merge() {
    return merge;
  }

  /** Whether an overwrite, a restore or another merge has taken rows of any of these sources. */
  boolean took(List<Long> sources, InterveningChanges intervening) {
    intervening.commitsAfter(seen).forEach(this::note);
    return overwritten || sources.stream().anyMatch(moved::contains);
  }

  private void note(Commit commit) {
    overwritten |= commit.has(Action.Overwrite.class);
    commit
        .actions(Action.Move.class)
        .filter(move -> move.merge() != merge)
        .forEach(move -> moved.addAll(move.sources()));
    seen = commit.header().version();
  }
}
