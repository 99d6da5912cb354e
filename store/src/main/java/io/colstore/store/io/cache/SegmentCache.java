package io.colstore.store.io.cache;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The cache of whichever machine this is used on: remote files, read as if they were mapped.
 *
 * @param directory under which each user has a cache, or null for the JVM's temporary directory
 * @param limit the most bytes to keep there
 */
public record SegmentCache(@Nullable String directory, long limit) implements Serializable {
  public static final long DEFAULT_LIMIT = 10L << 30;

  /** A smaller cache would evict a file that was read ahead before its turn came. */
  private static final long MIN_LIMIT_TO_READ_AHEAD = 64 << 20;

  private static final OpenRemoteFiles FILES = new OpenRemoteFiles();

  private static final String OWN_NAME =
      "colstore-cache-" + System.getProperty("user.name", "").replaceAll("[^\\w.-]", "_");

  /** As {@link Storage#open}. A file of which anything is cached counts as present. */
  public Storage.@Nullable Blob open(RemoteFile remote, Storage.Outline outline) {
    return find(new OutlinedFile(remote, outline));
  }

  private @Nullable CachedBlob find(OutlinedFile remote) {
    CacheDirectory disk = disk();
    CachedBlob blob = new CachedBlob(FILES, disk, FILES.lease(disk.home(remote.name())), remote);
    boolean found = false;
    try {
      found = blob.find();
      return found ? blob : null;
    } finally {
      if (!found) {
        blob.close();
      }
    }
  }

  /** As {@link Storage#readAhead}. */
  public void readAhead(
      RemoteFile file, Storage.Outline outline, Function<Storage.Blob, List<Storage.Range>> parts) {
    OutlinedFile remote = new OutlinedFile(file, outline);
    CacheDirectory disk = disk();
    CachedFile inUse = FILES.leaseIfInUse(disk.home(remote.name()));
    if (inUse != null) {
      // Its reader must find these pieces on their way, or it would cut others for itself.
      CachedBlob blob = new CachedBlob(FILES, disk, inUse, remote);
      Prefetcher.attempt(() -> blob.prefetch(parts.apply(blob)), blob::close);
    } else if (limit >= MIN_LIMIT_TO_READ_AHEAD) {
      Prefetcher.run(
          () -> {
            try (CachedBlob blob = find(remote)) {
              if (blob != null) {
                blob.prefetch(parts.apply(blob));
              }
            }
          },
          () -> {});
    }
  }

  /** Drops this machine's copies of a file that was deleted. */
  public void forget(String remoteName) {
    CacheDirectory disk = disk();
    forget(disk, disk.home(remoteName));
  }

  private static void forget(CacheDirectory disk, Path home) {
    disk.remove(home);
    FILES.forget(home);
  }

  /**
   * Drops this machine's copies of a remote directory's files, whoever deleted them, but for these.
   */
  public void keepOnly(String remoteDirectory, Collection<String> files) {
    CacheDirectory disk = disk();
    Set<Path> kept =
        files.stream()
            .map(file -> disk.home(remoteDirectory + "/" + file))
            .collect(Collectors.toSet());
    try {
      disk.homesIn(remoteDirectory).stream()
          .filter(home -> !kept.contains(home))
          .forEach(home -> forget(disk, home));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot clear the cache " + disk.root() + ": " + e, e);
    }
    disk.removeAbandoned();
  }

  private CacheDirectory disk() {
    String parent = directory != null ? directory : System.getProperty("java.io.tmpdir");
    // Whoever keeps nothing must neither see nor evict what the others keep.
    String name = limit > 0 ? OWN_NAME : OWN_NAME + ".none";
    return new CacheDirectory(Path.of(parent, name).toAbsolutePath(), limit);
  }
}
