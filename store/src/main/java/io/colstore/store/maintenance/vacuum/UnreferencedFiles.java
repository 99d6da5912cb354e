package io.colstore.store.maintenance.vacuum;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.vacuum.Vacuum.Removed;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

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
    NamedFiles used = new NamedFiles(storage, /* lenient= */ false).add(oldest).add(latest);
    NamedFiles onceUsed = new NamedFiles(storage, /* lenient= */ true);
    for (Storage.Entry file : logFiles) {
      for (FileKind kind : List.of(FileKind.COMMIT, FileKind.CHECKPOINT)) {
        long version = kind.number(file);
        Commit commit =
            version >= 0 && version <= oldest.version() ? log.findSound(kind, version) : null;
        if (commit != null) {
          onceUsed.add(commit);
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
    if (candidates.isEmpty()) {
      return candidates;
    }
    NamedFiles between = named(oldest.version() + 1, latest.version());
    // Parts go last, since they too tell that a file was once in use.
    return candidates.stream()
        .filter(file -> !between.contains(file.name()))
        .sorted(Comparator.comparing(file -> FileKind.PART.names(file.name())))
        .toList();
  }

  /** Whether a staged file is for a version that has been committed. */
  private static boolean isOvertaken(Storage.Entry staged, Snapshot oldest) {
    return staged.name().matches("00\\d{18}\\..*")
        && Long.parseLong(staged.name(), 0, 20, 10) <= oldest.version();
  }

  /** The data files that the commits from one version to another name, both included. */
  NamedFiles named(long from, long to) {
    NamedFiles names = new NamedFiles(storage, /* lenient= */ false);
    LongStream.rangeClosed(from, to).forEach(version -> names.add(log.commit(version)));
    return names;
  }
}
