package io.colstore.store.vacuum;

import io.colstore.store.commit.Committer;
import io.colstore.store.commit.Since;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.log.Action;
import io.colstore.store.log.Commit;
import io.colstore.store.log.Log;
import io.colstore.store.log.Snapshot;
import io.colstore.store.storage.FileKind;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * One clean-up of a table. It first commits which versions and which unfinished writes it gives up,
 * and only then deletes, so that no restore and no slow writer can come to depend on a file that it
 * takes.
 */
public final class Vacuum {
  /**
   * A file that no commit ever named may belong to a write in progress, so it is kept at least this
   * long.
   */
  private static final Duration ORPHAN_AGE = Duration.ofHours(24);

  /** A file that was, or in a dry run would be, removed. */
  public record Removed(String name, long bytes) {}

  private final Log log;
  private final Duration retention;

  public Vacuum(Log log, Duration retention) {
    this.log = log;
    this.retention = retention;
  }

  /** Whether versions that are twice as old as the retention, and a minute more, are still kept. */
  public static boolean isOverdue(Log log, Snapshot latest) {
    long second = latest.expired().version() + 1;
    Commit commit = second <= latest.version() ? log.find(second) : null;
    return commit != null
        && Duration.between(commit.header().time(), Instant.now())
                .compareTo(latest.definition().retention().multipliedBy(2).plusMinutes(1))
            > 0;
  }

  private record Plan(Snapshot latest, Action.Expire expire, List<Removed> garbage) {}

  private Plan plan(Snapshot latest) {
    Action.Expire expire =
        new Action.Expire(
            Math.max(latest.expired().version(), log.versionAt(latest, ago(retention))),
            ago(retention.compareTo(ORPHAN_AGE) > 0 ? retention : ORPHAN_AGE).toEpochMilli());
    return new Plan(latest, expire, new Garbage(log).find(latest, expire));
  }

  /** Removes the garbage, or in a dry run only lists it. {@code seen} is a recent snapshot. */
  public List<Removed> run(Snapshot seen, boolean dryRun) {
    Plan plan = log.reading(seen, this::plan);
    Snapshot latest = plan.latest;
    Action.Expire expire = plan.expire;
    List<Removed> garbage = plan.garbage;
    if (dryRun || garbage.isEmpty()) {
      return garbage;
    }
    Snapshot announced =
        new Committer(log)
            .commit(
                "VACUUM",
                (now, draft) -> {
                  Action.Expire before = Since.of(log, latest, now, draft).latest().expired();
                  draft.add(
                      new Action.Expire(
                          Math.max(before.version(), expire.version()),
                          Math.max(before.orphanMillis(), expire.orphanMillis())));
                });
    return remove(plan, announced);
  }

  private List<Removed> remove(Plan plan, Snapshot announced) {
    Set<String> needed;
    try {
      needed = new Garbage(log).named(plan.latest.version() + 1, announced.version());
    } catch (DamagedFileException e) {
      if (log.hasExpired(plan.latest.version())) {
        // A later clean-up has overtaken this one, and does its work.
        return List.of();
      }
      throw e;
    }
    List<Removed> removed = new ArrayList<>();
    for (Removed file : plan.garbage) {
      // If the table was dropped and made again, the names in its log are another table's.
      if (file.name.startsWith(FileKind.LOG)
          && !log.holds(announced.version(), announced.commit().id())) {
        break;
      }
      if (!needed.contains(file.name)) {
        log.storage().delete(file.name);
        removed.add(file);
      }
    }
    return removed;
  }

  private static Instant ago(Duration duration) {
    Instant now = Instant.now();
    return duration.compareTo(Duration.between(Instant.EPOCH, now)) >= 0
        ? Instant.EPOCH
        : now.minus(duration);
  }
}
