package io.colstore.store.io.cache;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The remote files that one JVM has mapped, counted by reference. One without a lease stays for a
 * while, so that the next query checks no checksum again, but not once a piece of it has been
 * evicted: its mapping would keep the disk space. Thread-safe.
 */
final class OpenRemoteFiles {
  /** An eighth of the mappings that Linux allows a process. */
  private static final int MAX_IDLE_PIECES = 8192;

  private static final Duration IDLE_TIME = Duration.ofMinutes(1);

  private final Map<Path, CachedFile> current = new HashMap<>();

  /** Those of the current files that have no lease, longest idle first, with their mappings. */
  private final SequencedMap<CachedFile, Integer> idle = new LinkedHashMap<>();

  private int idlePieces;
  private long checkedHorizon;
  private boolean sweeping;

  /** The caller releases the result. */
  synchronized CachedFile lease(Path home) {
    return lease(current.computeIfAbsent(home, CachedFile::new));
  }

  /** Another lease on a file. */
  synchronized CachedFile lease(CachedFile file) {
    file.leases++;
    wake(file);
    return file;
  }

  /** A lease on a file that somebody is reading now, or null. */
  synchronized @Nullable CachedFile leaseIfInUse(Path home) {
    CachedFile file = current.get(home);
    return file == null || file.leases == 0 || file.size() < 0 ? null : lease(file);
  }

  private boolean wake(CachedFile file) {
    Integer pieces = idle.remove(file);
    idlePieces -= pieces == null ? 0 : pieces;
    return pieces != null;
  }

  void release(CachedFile file) {
    List<CachedFile> unused = new ArrayList<>();
    synchronized (this) {
      if (--file.leases > 0) {
        return;
      }
      List<MappedPiece> copies = file.copies();
      if (file.equals(current.get(file.home))
          && !copies.isEmpty()
          && copies.stream().noneMatch(MappedPiece::isEvicted)) {
        file.idleSinceNanos = System.nanoTime();
        idle.put(file, copies.size());
        idlePieces += copies.size();
        expire(unused);
      } else {
        current.remove(file.home, file);
        unused.add(file);
      }
    }
    unused.forEach(CachedFile::close);
  }

  /** Lets go of what any process has evicted, which is nothing that was used after that time. */
  void evictedUpTo(long horizonMillis) {
    List<CachedFile> files;
    synchronized (this) {
      files = horizonMillis == checkedHorizon ? List.of() : List.copyOf(current.values());
      checkedHorizon = horizonMillis;
    }
    for (CachedFile file : files) {
      List<MappedPiece> copies = file.copies();
      copies.forEach(copy -> copy.checkAgainst(horizonMillis));
      if (copies.stream().anyMatch(MappedPiece::isEvicted) && takeIfIdle(file)) {
        file.close();
      }
    }
  }

  private synchronized boolean takeIfIdle(CachedFile file) {
    return wake(file) && current.remove(file.home, file);
  }

  /** Unmaps a file as soon as its leases are released, and gives no new one on it. */
  void forget(Path home) {
    CachedFile file;
    synchronized (this) {
      file = current.remove(home);
      if (file == null || !wake(file)) {
        return;
      }
    }
    file.close();
  }

  /** Takes the idle files that are too many or too old, and comes back for the others. */
  private void expire(List<CachedFile> unused) {
    while (!idle.isEmpty()) {
      CachedFile oldest = idle.firstEntry().getKey();
      long left = IDLE_TIME.toNanos() - (System.nanoTime() - oldest.idleSinceNanos);
      if (left > 0 && idlePieces <= MAX_IDLE_PIECES) {
        if (!sweeping) {
          sweeping = true;
          CompletableFuture.delayedExecutor(left, TimeUnit.NANOSECONDS).execute(this::sweep);
        }
        return;
      }
      takeIfIdle(oldest);
      unused.add(oldest);
    }
  }

  private void sweep() {
    List<CachedFile> unused = new ArrayList<>();
    synchronized (this) {
      sweeping = false;
      expire(unused);
    }
    unused.forEach(CachedFile::close);
  }
}
