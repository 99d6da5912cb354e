package io.colstore.store.maintenance.vacuum;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.PartFile;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.write.commit.Committer;
import io.colstore.store.write.commit.InterveningChanges;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One clean-up of a table. It first commits which versions and which unfinished writes it gives up,
 * and only then deletes, so that no restore and no slow writer can come to depend on a file that it
 * takes.
 *
 * <pre>
 * plan       find the oldest version to keep, and the files that no version from it on needs
 * announce   commit that the versions before it have expired
 * remove     data files, unless a commit since the plan names them; then log files, oldest first
 * </pre>
 */
public final class Vacuum {
  private static final String OPERATION = "VACUUM";

  /**
   * A file that no commit ever named may belong to a write in progress, so it is kept at least this
   * long.
   */
  private static final Duration ORPHAN_AGE = Duration.ofHours(24);

  /** A file that was, or in a dry run would be, removed. */
  public record Removed(String name, long bytes) {}

  private final CommitLog log;
  private final Duration retention;

  public Vacuum(CommitLog log, Duration retention) {
    this.log = log;
    this.retention = retention;
  }

  /** Whether versions that are twice as old as the retention, and a minute more, are still kept. */
  public static boolean isOverdue(CommitLog log, Snapshot latest) {
    long second = latest.expired().version() + 1;
    Commit commit = second <= latest.version() ? log.find(second) : null;
    return commit != null
        && Duration.between(commit.header().time(), Instant.now())
                .compareTo(latest.definition().retention().multipliedBy(2).plusMinutes(1))
            > 0;
  }

  private record Plan(Snapshot latest, Action.Expire expire, List<Removed> garbage) {}

  private Plan plan(Snapshot latest, boolean thorough, boolean atNextCheckpoint) {
    // The clock of another writer may be ahead.
    long oldest = retention.isZero() ? latest.version() : log.versionAt(latest, ago(retention));
    Action.Expire expire =
        new Action.Expire(
            Math.max(latest.expired().version(), oldest),
            ago(retention.compareTo(ORPHAN_AGE) > 0 ? retention : ORPHAN_AGE).toEpochMilli());
    return new Plan(
        latest,
        expire,
        new UnreferencedFiles(log).find(latest, expire, thorough, atNextCheckpoint));
  }

  /** Removes the garbage, or in a dry run only lists it. {@code seen} is a recent snapshot. */
  public List<Removed> run(Snapshot seen, boolean dryRun) {
    return carryOut(log.reading(seen, latest -> plan(latest, false, false)), dryRun);
  }

  /**
   * A clean-up with no retention, which also takes deleted values out of the log. Readers start
   * only from every 64th version, so for that it may commit until the log reaches the next.
   */
  public static List<Removed> erase(CommitLog log, Snapshot base, boolean dryRun) {
    Vacuum vacuum = new Vacuum(log, Duration.ZERO);
    Snapshot seen = dryRun ? base : vacuum.purgeParts(base);
    long checkpoint =
        log.reading(
            seen,
            latest -> {
              ExpiredLog old = new ExpiredLog(log, latest, log.storage().list(FileKind.LOG));
              return old.mayHoldDeletedValues() || withRemovals(latest).findAny().isPresent()
                  ? old.nextCheckpoint()
                  : 0;
            });
    boolean needed = checkpoint > 0;
    Snapshot start = needed && !dryRun ? vacuum.reach(checkpoint, seen) : seen;
    Plan plan = log.reading(start, latest -> vacuum.plan(latest, true, needed && dryRun));
    if (!dryRun) {
      return vacuum.carryOut(plan, false);
    }
    return Stream.concat(
            plan.garbage.stream(),
            withRemovals(plan.latest).map(file -> new Removed(file.name(), file.bytes())))
        .toList();
  }

  /** A part keeps the statistics of a removed segment until it is written again. */
  private static Stream<PartFile> withRemovals(Snapshot snapshot) {
    return snapshot.segments().parts().values().stream()
        .filter(LivePart::hasRemovals)
        .map(LivePart::file);
  }

  private Snapshot purgeParts(Snapshot base) {
    return withRemovals(base).findAny().isEmpty()
        ? base
        : new Committer(log)
            .commit(
                OPERATION,
                (now, draft) -> InterveningChanges.of(log, base, now, draft).draft().purgeParts());
  }

  private Snapshot reach(long checkpoint, Snapshot seen) {
    Snapshot now = seen;
    while (now.version() < checkpoint) {
      now = announce(seen, seen.expired());
    }
    return log.reading(
        now,
        latest -> {
          // A commit does not fail with its checkpoint, and may have been another writer's.
          if (latest.expired().version() <= checkpoint
              && log.storage().find(FileKind.CHECKPOINT.name(checkpoint)) == null) {
            log.checkpoint(log.rebuild(checkpoint));
          }
          return latest;
        });
  }

  private List<Removed> carryOut(Plan plan, boolean dryRun) {
    return dryRun || plan.garbage.isEmpty()
        ? plan.garbage
        : remove(plan, announce(plan.latest, plan.expire));
  }

  private Snapshot announce(Snapshot base, Action.Expire expire) {
    return new Committer(log)
        .commit(
            OPERATION,
            (now, draft) -> {
              Action.Expire before =
                  InterveningChanges.of(log, base, now, draft).latest().expired();
              draft.add(
                  new Action.Expire(
                      Math.max(before.version(), expire.version()),
                      Math.max(before.orphanMillis(), expire.orphanMillis())));
            });
  }

  private List<Removed> remove(Plan plan, Snapshot announced) {
    NamedFiles needed;
    try {
      needed = new UnreferencedFiles(log).named(plan.latest.version() + 1, announced.version());
    } catch (DamagedFileException e) {
      if (log.hasExpired(plan.latest.version())) {
        // A later clean-up has overtaken this one, and does its work.
        return List.of();
      }
      throw e;
    }
    List<Removed> removed = new ArrayList<>();
    List<Removed> inLog = new ArrayList<>();
    for (Removed file : plan.garbage) {
      if (file.name.startsWith(FileKind.LOG)) {
        inLog.add(file);
      } else if (!needed.contains(file.name)) {
        log.storage().delete(file.name);
        removed.add(file);
      }
    }
    // If the table was dropped and made again, the names in its log are another table's.
    int deleted =
        log.storage()
            .deleteWhile(
                inLog.stream().map(Removed::name).toList(),
                () -> log.holds(announced.version(), announced.commit().id()));
    removed.addAll(inLog.subList(0, deleted));
    return removed;
  }

  private static Instant ago(Duration duration) {
    Instant now = Instant.now();
    return duration.compareTo(Duration.between(Instant.EPOCH, now)) >= 0
        ? Instant.EPOCH
        : now.minus(duration);
  }
}
