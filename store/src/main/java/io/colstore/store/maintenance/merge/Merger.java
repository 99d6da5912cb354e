package io.colstore.store.maintenance.merge;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Schema;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.Segment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Chooses and runs merges of one table, for one thread. Mergers of one JVM claim what they work on,
 * so they take disjoint segments; those of different processes find out when they commit.
 *
 * <pre>
 * choose   a merge that is due in the latest snapshot
 * claim    its sources, against the other mergers of this JVM
 * plan     cut it into steps, by ranges of the sort key
 * write    each step's segments and their .moves files, here or in tasks
 * commit   a batch of steps at a time: add their segments, delete the rows that they took
 * </pre>
 */
public final class Merger {
  /** The name of a merge's commits in the history; MERGE is the SQL statement's. */
  public static final String OPERATION = "COMPACT";

  /** After so many lost races in a row, another process is evidently doing the same work. */
  private static final int MAX_LOST_RACES = 20;

  private record Claim(String table, long source) {}

  private static final Set<Claim> CLAIMED = ConcurrentHashMap.newKeySet();

  private final CommitLog log;
  private final MergeStepRunner largeRunner;
  private MergeReport report = MergeReport.NOTHING;

  /** {@code largeRunner} runs the steps of large merges; small ones run in the calling thread. */
  public Merger(CommitLog log, MergeStepRunner largeRunner) {
    this.log = log;
    this.largeRunner = largeRunner;
  }

  /** How large the delta is, where 1 is as large as it should get. */
  public static double deltaLoad(Snapshot snapshot) {
    return MergePolicy.deltaLoad(snapshot);
  }

  /** How many loose segments the widest of the small merges that are due would take. */
  public static int smallBacklog(Snapshot snapshot) {
    MergePolicy policy =
        new MergePolicy(snapshot, MergeGoal.BACKGROUND, snapshot.segments().loose().values());
    return policy
        .due()
        .filter(merge -> !policy.isLarge(merge) && merge.segments().size() > 1)
        .mapToInt(merge -> merge.segments().size())
        .max()
        .orElse(0);
  }

  /**
   * Runs the next merge that maintenance calls for, and says whether there was one. The fast merger
   * takes the small merges of loose segments, and the {@code slow} one the others.
   */
  public boolean mergeNext(Snapshot latest, boolean slow) {
    Map<Long, LiveSegment> loose = latest.segments().loose();
    List<LiveSegment> free =
        log.whileRetained(
            latest,
            () ->
                (slow ? MergeScope.recent(latest.segments()) : loose.values().stream())
                    .filter(segment -> !CLAIMED.contains(claim(segment.id())))
                    .toList());
    MergePolicy policy = new MergePolicy(latest, MergeGoal.BACKGROUND, free);
    Optional<MergePlan> next =
        !slow && deltaLoad(latest) > 1
            ? Optional.of(policy.delta())
            : policy.next(
                merge ->
                    (policy.isLarge(merge) || !loose.keySet().containsAll(merge.sources()))
                        == slow);
    next.ifPresent(merge -> run(latest, merge, slow && policy.isLarge(merge)));
    return next.isPresent();
  }

  /**
   * Merges until the rows that the table has now meet a goal. Rows written meanwhile are left
   * alone, so that it ends however busy the table is.
   */
  public MergeReport reach(MergeGoal goal, Supplier<Snapshot> latest) {
    return reach(goal, latest, MergeScope.MAX_BYTES);
  }

  /** The same, with about so many bytes of parts at a time. */
  MergeReport reach(MergeGoal goal, Supplier<Snapshot> latest, long scopeBytes) {
    record Work(Snapshot start, List<List<long[]>> scopes) {}
    Work work =
        log.reading(
            latest.get(),
            now -> new Work(now, MergeScope.divide(log.storage(), now.segments(), scopeBytes)));
    long deltaEnd = goal == MergeGoal.INDEXES ? 0 : work.start.delta().end(0).row();
    Snapshot seen = work.start;
    for (int i = 0; i < work.scopes.size(); i++) {
      MergeScope scope = new MergeScope(log.storage(), work.scopes.get(i));
      seen = reachIn(scope, goal, i == work.scopes.size() - 1 ? deltaEnd : 0, seen, latest);
    }
    return report;
  }

  /**
   * Merges a scope, and the delta's rows up to {@code deltaEnd}. Returns the last snapshot seen.
   */
  private Snapshot reachIn(
      MergeScope scope, MergeGoal goal, long deltaEnd, Snapshot start, Supplier<Snapshot> latest) {
    Set<Long> toRewrite =
        goal == MergeGoal.FULL
            ? log.reading(start, now -> withDroppedFields(now, scope))
            : Set.of();
    Snapshot snapshot = start;
    for (int lost = 0; ; ) {
      Snapshot base = snapshot;
      boolean ownDelta = base.delta().rows() > 0 && base.delta().start().row() < deltaEnd;
      try {
        MergePolicy policy =
            new MergePolicy(base, goal, log.whileRetained(base, () -> scope.in(base)), toRewrite);
        Optional<MergePlan> next = ownDelta ? Optional.of(policy.delta()) : policy.next(_ -> true);
        if (next.isEmpty()) {
          return base;
        }
        run(base, next.get(), policy.isLarge(next.get()));
        lost = 0;
      } catch (ConflictException e) {
        if (++lost == MAX_LOST_RACES) {
          throw e;
        }
      }
      snapshot = latest.get();
      LongStream.rangeClosed(base.version() + 1, snapshot.version())
          .mapToObj(log::find)
          .filter(Objects::nonNull)
          .flatMap(commit -> commit.actions(Action.Move.class))
          .forEachOrdered(move -> scope.follow(move, ownDelta));
    }
  }

  /** Only a segment's footer lists the fields inside its arrays. */
  private Set<Long> withDroppedFields(Snapshot snapshot, MergeScope scope) {
    Set<Long> found = new HashSet<>();
    if (snapshot.definition().hasDroppedFields()) {
      Schema schema = snapshot.definition().schema();
      for (LiveSegment live : scope.in(snapshot)) {
        try (Segment segment = Segment.open(log.storage(), live.id(), Kernels.of(true))) {
          if (!segment.schema().fields().allMatch(field -> schema.contains(field.id()))) {
            found.add(live.id());
          }
        }
      }
    }
    return found;
  }

  private Claim claim(long source) {
    return new Claim(log.storage().location(), source);
  }

  private void run(Snapshot base, MergePlan merge, boolean large) {
    log.whileRetained(
        base,
        () -> {
          claimAndRun(base, merge, large);
          return true;
        });
  }

  private void claimAndRun(Snapshot base, MergePlan merge, boolean large) {
    List<Claim> claims = new ArrayList<>();
    try (MergeCommitter committer =
        new MergeCommitter(log, base, done -> report = report.plus(done))) {
      for (long source : merge.sources()) {
        if (!CLAIMED.add(claim(source))) {
          awaitRelease(claim(source));
          return;
        }
        claims.add(claim(source));
      }
      List<MergeStep> steps = new MergeStepPlanner(log.storage(), base).steps(merge);
      (large ? largeRunner : MergeStepRunner.LOCAL)
          .run(
              log.storage(),
              steps,
              (step, output) -> {
                output.segments().stream()
                    .map(segment -> claim(segment.id()))
                    .filter(CLAIMED::add)
                    .forEach(claims::add);
                committer.add(step, output);
              });
      committer.commit();
      report =
          report.plus(
              new MergeReport(
                  0, merge.delta() ? base.delta().liveRows() : 0, merge.segments().size(), 0, 0));
    } finally {
      claims.forEach(CLAIMED::remove);
    }
  }

  /** Another merger of this JVM has the source. Once it is done, the caller must plan again. */
  private static void awaitRelease(Claim claim) {
    for (int polls = 0; polls < 20 && CLAIMED.contains(claim); polls++) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("The merge of " + claim.table + " was interrupted.");
      }
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(5_000_000));
    }
  }
}
