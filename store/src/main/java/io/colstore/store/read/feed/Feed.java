package io.colstore.store.read.feed;

import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.SchemaCompatibility;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanTask;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Follows the rows that are added to a table. A merge adds no rows, so none is delivered twice. For
 * one thread; it holds no resource.
 */
public final class Feed {
  /** A task takes no further slice once it has this many rows. */
  private static final int TASK_ROWS = 1 << 18;

  /**
   * The next row to deliver.
   *
   * @param whole whether all rows of the version are meant, rather than those that its commit added
   * @param rows how many of them have been delivered
   */
  public record Place(long version, boolean whole, long rows) {
    Place nextVersion() {
      return new Place(version + 1, false, 0);
    }
  }

  /**
   * The most to deliver at once.
   *
   * @param files segments, and commits' rows in the delta
   * @param bytes when decoded, by the average row of each file; one row may pass it
   */
  public record Limit(long rows, long files, long bytes) {
    public static final Limit NONE = new Limit(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE);

    private boolean isReached() {
      return rows <= 0 || files <= 0 || bytes <= 0;
    }

    private long rowsOf(long rowBytes) {
      return isReached() ? 0 : Math.min(rows, Math.ceilDiv(bytes, rowBytes));
    }
  }

  /** What becomes of a commit that deletes or changes rows. */
  public enum OnChange {
    /** It stops the feed. */
    STOP,
    /** It is passed over if it adds no row, and otherwise stops the feed. */
    IGNORE_DELETES,
    /** The rows that it adds are delivered, changed ones too. */
    IGNORE_CHANGES,
    /** It delivers nothing, but for the rows of plain appends that shared the commit. */
    SKIP_CHANGE_COMMITS
  }

  private final CommitLog log;
  private final OnChange onChange;
  private final TableDefinition definition;
  private @Nullable Snapshot recent;

  /** The reader reads rows as {@code definition} has them. */
  public Feed(Storage storage, TableDefinition definition, OnChange onChange) {
    log = new CommitLog(storage);
    this.definition = definition;
    this.onChange = onChange;
  }

  /**
   * The first version committed at or after an instant, or the one after {@code latest} if there is
   * none. It fails if a version since that instant may have been vacuumed.
   */
  public long firstVersionSince(Instant instant, Snapshot latest) {
    return log.reading(
        latest,
        snapshot -> {
          long version = log.versionAt(snapshot, instant.minusNanos(1)) + 1;
          if (version > 0 && version == snapshot.expired().version()) {
            Instant earliest = log.commit(version).header().time();
            if (earliest.isAfter(instant)) {
              throw new ColstoreException(
                  "Cannot stream from %s since %s: its versions before %s have been vacuumed. Start from then, or from the whole table."
                      .formatted(log.storage().location(), instant, earliest));
            }
          }
          return version;
        });
  }

  /**
   * Where so much from a place ends, or the rows of {@code latest} if they are fewer. It ends
   * before a commit that cannot be followed, and throws only once that is the next.
   */
  public Place advance(Place from, Limit limit, Snapshot latest) {
    checkSameTable(latest);
    Place place = from;
    Limit left = limit;
    for (; !left.isReached() && place.version <= latest.version(); place = place.nextVersion()) {
      List<AddedRows> additions;
      try {
        additions = additions(place, latest);
      } catch (ColstoreException e) {
        if (left.equals(limit)) {
          throw e;
        }
        break;
      }
      long end = 0;
      for (AddedRows addition : additions) {
        end += addition.count();
        long waiting = Math.min(addition.count(), end - place.rows);
        if (waiting > 0) {
          long rowBytes = Math.max(1, addition.source().rowBytes());
          long taken = Math.min(waiting, left.rowsOf(rowBytes));
          if (taken < waiting) {
            return new Place(place.version, place.whole, end - waiting + taken);
          }
          left = new Limit(left.rows - taken, left.files - 1, left.bytes - taken * rowBytes);
        }
      }
    }
    return place;
  }

  /** The rows from one place up to another. */
  public List<ScanTask> tasks(Place from, Place to, Snapshot latest) {
    checkSameTable(latest);
    List<ScanTask> tasks = new ArrayList<>();
    long inTask = TASK_ROWS;
    for (Place place = from;
        place.version < to.version || (place.version == to.version && place.rows < to.rows);
        place = place.nextVersion()) {
      long skip = place.rows;
      long end = place.version == to.version ? to.rows : Long.MAX_VALUE;
      for (AddedRows addition : additions(place, latest)) {
        long first = Math.clamp(skip, 0, addition.count());
        long last = Math.clamp(end, 0, addition.count());
        if (first < last) {
          if (inTask >= TASK_ROWS) {
            tasks.add(new ScanTask(new ArrayList<>(), Map.of()));
            inTask = 0;
          }
          tasks.getLast().slices().add(addition.slice((int) first, (int) last));
          inTask += last - first;
        }
        skip -= addition.count();
        end -= addition.count();
      }
    }
    return tasks;
  }

  private void checkSameTable(Snapshot latest) {
    if (!latest.definition().id().equals(definition.id())) {
      throw stop("it was dropped or replaced");
    }
  }

  private List<AddedRows> additions(Place place, Snapshot latest) {
    Commit commit = log.find(place.version);
    boolean expired = place.version < latest.expired().version();
    if (commit != null && !place.whole && deliversNothing(commit)) {
      return List.of();
    }
    if (expired) {
      throw stop(
          "version "
              + place.version
              + " has been vacuumed; the earliest is "
              + latest.expired().version());
    }
    if (commit == null) {
      throw FileKind.COMMIT.missing(log.storage(), place.version);
    }
    boolean changes = !place.whole && commit.header().rowsDeleted() > 0;
    if (changes && (onChange == OnChange.STOP || onChange == OnChange.IGNORE_DELETES)) {
      throw stop(
          "version %s (%s) deleted or replaced rows, and the option skipChangeCommits is not set"
              .formatted(place.version, commit.header().operation()));
    }
    Snapshot snapshot =
        place.version == latest.version() ? latest : log.rebuild(place.version, recent);
    recent = snapshot;
    checkSameTable(snapshot);
    String unreadable = unreadable(snapshot.definition());
    if (unreadable != null) {
      throw new ColstoreException(
          "The stream from "
              + log.storage().location()
              + " must be restarted: "
              + unreadable
              + ".");
    }
    return changes && onChange == OnChange.SKIP_CHANGE_COMMITS
        ? List.of(AddedRows.appended(snapshot, commit))
        : AddedRows.of(log.storage(), snapshot, place.whole ? null : commit);
  }

  /** Why the reader would get values that the rows of a version do not have, or null. */
  private @Nullable String unreadable(TableDefinition written) {
    for (Field field : definition.schema().fields().toList()) {
      boolean present = written.schema().contains(field.id());
      if (!present && field.id() <= written.lastFieldId()) {
        return "the column `" + field.name() + "` was dropped";
      }
      if (present && !field.nullable() && written.schema().field(field.id()).nullable()) {
        return "the column `" + field.name() + "` may now be NULL";
      }
    }
    return SchemaCompatibility.unreadable(written, definition);
  }

  private boolean deliversNothing(Commit commit) {
    Commit.Header header = commit.header();
    if (header.rowsDeleted() == 0) {
      return header.rowsAdded() == 0;
    }
    return switch (onChange) {
      case STOP -> false;
      case IGNORE_DELETES, IGNORE_CHANGES -> header.rowsAdded() == 0;
      case SKIP_CHANGE_COMMITS -> !commit.has(Action.Appended.class);
    };
  }

  private ColstoreException stop(String cause) {
    return new ColstoreException(
        "Cannot go on streaming from "
            + log.storage().location()
            + ": "
            + cause
            + ". Start again with a new checkpoint, from the whole table or from a later startingVersion.");
  }
}
