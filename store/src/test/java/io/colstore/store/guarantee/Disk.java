package io.colstore.store.guarantee;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** Counts the calls of a {@link WatchedStorage} in one thread, and makes them fail or wait. */
final class Disk {
  enum Call {
    READ,
    CREATE,
    WRITE,
    SYNC,
    LINK,
    DELETE
  }

  enum Failure {
    /** One call fails. */
    ERROR,
    /** One call takes effect and yet fails, as when a server's answer is lost. */
    LOST_ANSWER,
    /** From one call on, only reading and deleting work. */
    FULL,
    /** From one call on, nothing works. */
    GONE;

    /** False where it would only repeat another failure, at this call or a later one. */
    boolean differsAt(Call call) {
      return switch (this) {
        case ERROR, GONE -> true;
        case LOST_ANSWER -> call != Call.READ;
        case FULL -> call != Call.READ && call != Call.DELETE;
      };
    }
  }

  interface Effect<T> {
    T run() throws IOException;
  }

  /** Runs before a call, unwatched. */
  interface Watcher {
    void before(int step, Call call);
  }

  private static final ThreadLocal<Disk> CURRENT =
      ThreadLocal.withInitial(() -> new Disk(new PageCache()));

  final PageCache cache;
  private Watcher watcher = (_, _) -> {};
  private Failure failure;
  private int failingStep;
  private int steps;

  /** The names that were found missing, if the disk remembers them. */
  private Set<Path> missing;

  Disk(PageCache cache) {
    this.cache = cache;
  }

  static Disk current() {
    return CURRENT.get();
  }

  Disk watch(Watcher watcher) {
    this.watcher = watcher;
    return this;
  }

  Disk fail(Failure failure, int step) {
    this.failure = failure;
    failingStep = step;
    return this;
  }

  /** As an NFS client does: a name stays missing until its directory is opened. */
  Disk rememberMissingNames() {
    missing = new HashSet<>();
    return this;
  }

  boolean seemsMissing(Path file) {
    if (missing == null) {
      return Files.notExists(file);
    }
    for (Path name = file; name != null; name = name.getParent()) {
      if (Files.notExists(name)) {
        missing.add(name);
      }
    }
    return missing.stream().anyMatch(file::startsWith);
  }

  void opened(Path directory) {
    if (missing != null) {
      missing.removeIf(name -> directory.equals(name.getParent()));
    }
  }

  /** Runs work on this disk, and returns the number of calls that it made. */
  int run(Runnable work) {
    Disk outer = current();
    CURRENT.set(this);
    try {
      work.run();
      return steps;
    } finally {
      CURRENT.set(outer);
    }
  }

  <T> T step(Call call, Effect<T> effect) throws IOException {
    int step = steps++;
    new Disk(new PageCache()).run(() -> watcher.before(step, call));
    if (failure == null || step < failingStep || !fails(call, step == failingStep)) {
      return effect.run();
    }
    if (failure == Failure.LOST_ANSWER) {
      T result = effect.run();
      if (call == Call.LINK) {
        // NFS sends the request again, and the server finds the name taken.
        throw new FileAlreadyExistsException(result.toString());
      }
    }
    throw new IOException(failure == Failure.FULL ? "No space left on device" : "I/O error");
  }

  private boolean fails(Call call, boolean first) {
    return switch (failure) {
      case ERROR, LOST_ANSWER -> first;
      case FULL -> call != Call.READ && call != Call.DELETE;
      case GONE -> true;
    };
  }
}
