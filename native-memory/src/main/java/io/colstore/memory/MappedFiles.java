package io.colstore.memory;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.concurrent.TimeUnit;

/**
 * A cache of read-only file mappings, counted by reference. A mapping without leases goes when the
 * cache is full, least recently used first, or when it has been idle for a while, so that a file
 * which another process deleted frees its space. Thread-safe.
 *
 * <p>Mapping and unmapping are slow and happen outside the lock.
 */
public final class MappedFiles {
  // Linux allows a process 65,530 mappings by default, and the JVM dies if it cannot get its own.
  private static final MappedFiles GLOBAL = new MappedFiles(16_384, 49_152, Duration.ofMinutes(3));

  private final int cacheLimit;
  private final int leasedLimit;
  private final long idleNanos;

  // The newest version of each file. One that was replaced or forgotten lives on in its leases.
  private final Map<Path, MappedFile> current = new HashMap<>();
  // Those of the current files that have no lease, longest idle first.
  private final SequencedSet<MappedFile> idle = new LinkedHashSet<>();
  private int leasedFiles;
  private int leases;
  private boolean sweeping;

  MappedFiles(int cacheLimit, int leasedLimit, Duration idleTime) {
    this.cacheLimit = cacheLimit;
    this.leasedLimit = leasedLimit;
    this.idleNanos = idleTime.toNanos();
  }

  public static MappedFiles global() {
    return GLOBAL;
  }

  /**
   * Leases the file as it is now. The caller closes the lease.
   *
   * @throws NoSuchFileException if the file is missing, even if it is still mapped
   */
  public Mapping open(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    MappedFile.Stamp stamp;
    try {
      stamp = MappedFile.Stamp.of(path);
    } catch (NoSuchFileException missing) {
      forgetFile(path);
      throw missing;
    }
    synchronized (this) {
      MappedFile cached = current.get(path);
      if (cached != null && cached.stamp.equals(stamp)) {
        return lease(cached);
      }
      if (leasedFiles >= leasedLimit) {
        throw new IOException(
            "Cannot map "
                + path
                + ": "
                + leasedFiles
                + " files are being read at once, which is the limit. Merge small segments.");
      }
    }
    return adopt(new MappedFile(path, stamp));
  }

  /** Unmaps a file, or all files under a directory, as soon as their leases are closed. */
  public void forget(Path fileOrDirectory) {
    Path root = fileOrDirectory.toAbsolutePath();
    if (!forgetFile(root)) {
      Path normalRoot = root.normalize();
      for (Path path : paths()) {
        if (path.normalize().startsWith(normalRoot)) {
          forgetFile(path);
        }
      }
    }
  }

  /** The number of open leases. */
  public synchronized int leases() {
    return leases;
  }

  private synchronized List<Path> paths() {
    return List.copyOf(current.keySet());
  }

  private boolean forgetFile(Path path) {
    MappedFile file;
    boolean unused;
    synchronized (this) {
      file = current.remove(path);
      unused = idle.remove(file);
    }
    if (file != null && unused) {
      file.close();
    }
    return file != null;
  }

  private Mapping adopt(MappedFile fresh) {
    List<MappedFile> unused = new ArrayList<>();
    Mapping mapping;
    synchronized (this) {
      MappedFile cached = current.get(fresh.path);
      if (cached != null && cached.stamp.equals(fresh.stamp)) {
        // Another thread mapped the same version first.
        unused.add(fresh);
        mapping = lease(cached);
      } else {
        if (cached != null && idle.remove(cached)) {
          unused.add(cached);
        }
        current.put(fresh.path, fresh);
        mapping = lease(fresh);
      }
      evict(unused);
    }
    unused.forEach(MappedFile::close);
    return mapping;
  }

  private Mapping lease(MappedFile file) {
    if (file.leases++ == 0) {
      idle.remove(file);
      leasedFiles++;
    }
    leases++;
    return new Mapping(this, file);
  }

  void release(MappedFile file) {
    List<MappedFile> unused = new ArrayList<>();
    synchronized (this) {
      leases--;
      if (--file.leases > 0) {
        return;
      }
      leasedFiles--;
      if (file.equals(current.get(file.path))) {
        file.idleSinceNanos = System.nanoTime();
        idle.add(file);
        evict(unused);
        startSweeping();
      } else {
        unused.add(file);
      }
    }
    unused.forEach(MappedFile::close);
  }

  /** Takes the idle files that are too many or too old out of the cache. */
  private void evict(List<MappedFile> unused) {
    while (!idle.isEmpty() && (leasedFiles + idle.size() > cacheLimit || nanosToExpiry() <= 0)) {
      MappedFile oldest = idle.removeFirst();
      current.remove(oldest.path);
      unused.add(oldest);
    }
  }

  private long nanosToExpiry() {
    return idleNanos - (System.nanoTime() - idle.getFirst().idleSinceNanos);
  }

  private void startSweeping() {
    if (!sweeping) {
      Thread.ofPlatform()
          .name("colstore-unmap")
          .daemon()
          .inheritInheritableThreadLocals(false)
          .start(this::sweep);
      sweeping = true;
    }
  }

  private void sweep() {
    while (true) {
      List<MappedFile> unused = new ArrayList<>();
      synchronized (this) {
        try {
          if (idle.isEmpty()) {
            sweeping = false;
            return;
          }
          TimeUnit.NANOSECONDS.timedWait(this, nanosToExpiry());
        } catch (InterruptedException stopped) {
          // The next release starts another thread.
          sweeping = false;
          return;
        }
        evict(unused);
      }
      unused.forEach(MappedFile::close);
    }
  }
}
