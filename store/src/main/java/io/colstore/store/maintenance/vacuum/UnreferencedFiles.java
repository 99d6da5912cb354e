package io.colstore.store.maintenance.vacuum;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.vacuum.Vacuum.Removed;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Finds the files of a table that no version needs which a clean-up keeps. It changes nothing. */
final class UnreferencedFiles {
  private final CommitLog log;
  private final Storage storage;

  UnreferencedFiles(CommitLog log) {
    this.log = log;
    storage = log.storage();
  }

  /**
   * In the order to delete them: data first, since the log is what tells that data was once in use.
   *
   * @param thorough whether spare copies go too, since they may hold deleted values
   * @param atNextCheckpoint whether to list what could go once the log has reached it
   */
  List<Removed> find(
      Snapshot latest, Action.Expire expire, boolean thorough, boolean atNextCheckpoint) {
    Snapshot oldest = expire.version() == latest.version() ? latest : log.rebuild(expire.version());
    List<Storage.Entry> logFiles = storage.list(FileKind.LOG);
    List<Removed> garbage = new ArrayList<>(unneededData(latest, oldest, logFiles, expire));
    ExpiredLog old = new ExpiredLog(log, oldest, logFiles);
    old.unneeded(atNextCheckpoint ? old.nextCheckpoint() : old.checkpoint(), thorough)
        .forEach(file -> garbage.add(new Removed(FileKind.LOG + "/" + file.name(), file.size())));
    String staged = FileKind.LOG + "/" + LocalStorage.STAGED;
    storage.list(staged).stream()
        .filter(
            file ->
                file.modifiedMillis() < expire.orphanMillis()
                    || (thorough && isOvertaken(file, oldest)))
        .forEach(file -> garbage.add(new Removed(staged + "/" + file.name(), file.size())));
    return garbage;
  }

  private List<Removed> unneededData(
      Snapshot latest, Snapshot oldest, List<Storage.Entry> logFiles, Action.Expire expire) {
    Set<String> used = new HashSet<>();
    Stream.concat(oldest.segments().stream(), latest.segments().stream())
        .forEach(segment -> addFiles(segment, used));
    Set<String> onceUsed = new HashSet<>();
    for (Storage.Entry file : logFiles) {
      for (FileKind kind : List.of(FileKind.COMMIT, FileKind.CHECKPOINT)) {
        long version = kind.number(file);
        Commit commit =
            version >= 0 && version <= oldest.version() ? log.findSound(kind, version) : null;
        if (commit != null) {
          addFiles(commit, onceUsed);
        }
      }
    }
    List<Removed> candidates = new ArrayList<>();
    for (Storage.Entry file : storage.list(FileKind.DATA)) {
      String name = FileKind.DATA + "/" + file.name();
      if (FileKind.isData(file)
          && !used.contains(name)
          && (onceUsed.contains(name) || file.modifiedMillis() < expire.orphanMillis())) {
        candidates.add(new Removed(name, file.size()));
      }
    }
    Set<String> between =
        candidates.isEmpty() ? Set.of() : named(oldest.version() + 1, latest.version());
    return candidates.stream().filter(file -> !between.contains(file.name())).toList();
  }

  /** Whether a staged file is for a version that has been committed. */
  private static boolean isOvertaken(Storage.Entry staged, Snapshot oldest) {
    return staged.name().matches("00\\d{18}\\..*")
        && Long.parseLong(staged.name(), 0, 20, 10) <= oldest.version();
  }

  /** The data files that the commits from one version to another name, both included. */
  Set<String> named(long from, long to) {
    Set<String> names = new HashSet<>();
    LongStream.rangeClosed(from, to).forEach(version -> addFiles(log.commit(version), names));
    return names;
  }

  private static void addFiles(Commit commit, Set<String> names) {
    commit.actions(Action.PutSegment.class).forEach(put -> addFiles(put.segment(), names));
    commit
        .actions(Action.Move.class)
        .forEach(move -> names.add(FileKind.MOVES.name(move.target())));
  }

  private static void addFiles(LiveSegment segment, Set<String> names) {
    names.add(FileKind.SEGMENT.name(segment.id()));
    names.add(FileKind.DELETIONS.name(segment.deletions().file()));
  }
}
