package io.colstore.store.io.cache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The pieces on disk, which the processes of one user share. A piece appears whole, by a rename,
 * and is evicted by unlinking it, so whoever has it mapped reads on. Its modification time is that
 * of its last use.
 *
 * <pre>
 * ledger                   the bytes held and the horizon; also the lock for every change
 * RANDOM.part              a download in progress
 * DIR_FILE/FROM-TO-of-SIZE a piece of a remote file, by the hashes of its directory and its name
 * </pre>
 */
record CacheDirectory(Path root, long limit) {
  private static final String PART = ".part";
  private static final Duration ABANDONED = Duration.ofHours(1);

  /** Eviction lists every piece, so it makes room for many more at once. */
  private static final double FILL_AFTER_EVICTION = 0.9;

  /** Whatever the limit, the cache takes no more than this share of the space it could get. */
  private static final double MAX_SHARE_OF_DISK = 0.8;

  private static final Set<Path> CHECKED = ConcurrentHashMap.newKeySet();

  /** No piece that was last used after {@code horizonMillis} has been evicted. */
  private record Ledger(long bytes, long horizonMillis) {}

  private record Stored(File file, long bytes, long usedMillis) {}

  /** The directory of a remote file's pieces. */
  Path home(String remoteName) {
    return root.resolve(
        prefix(remoteName.substring(0, Math.max(0, remoteName.lastIndexOf('/'))))
            + hash(remoteName));
  }

  private static String prefix(String remoteDirectory) {
    return hash(remoteDirectory) + "_";
  }

  private static UUID hash(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
  }

  /** The homes of a remote directory's files, and those whose names do not tell whose they are. */
  List<Path> homesIn(String remoteDirectory) throws IOException {
    prepare();
    String prefix = prefix(remoteDirectory);
    return children(root.toFile())
        .filter(
            child ->
                child.getName().startsWith(prefix)
                    || (!child.getName().contains("_") && child.isDirectory()))
        .map(File::toPath)
        .toList();
  }

  /** Removes the downloads that dead processes have left. */
  void removeAbandoned() {
    long abandoned = System.currentTimeMillis() - ABANDONED.toMillis();
    children(root.toFile())
        .filter(child -> child.getName().endsWith(PART) && child.lastModified() < abandoned)
        .forEach(File::delete);
  }

  List<CachePiece> pieces(Path home) throws IOException {
    prepare();
    return children(home.toFile())
        .map(file -> CachePiece.parse(file.getName()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** A new, empty file. The caller deletes it, unless it is admitted. */
  Path newDownload() throws IOException {
    prepare();
    return Files.createTempFile(root, "", PART);
  }

  /** Copies of tables must not be read or replaced by other users of a shared directory. */
  private void prepare() throws IOException {
    if (CHECKED.contains(root) && Files.isDirectory(root)) {
      return;
    }
    Files.createDirectories(root);
    Path mine = Files.createTempFile(root, "", PART);
    try {
      if (!Files.getOwner(root, LinkOption.NOFOLLOW_LINKS).equals(Files.getOwner(mine))) {
        throw new IOException(root + " belongs to another user");
      }
    } finally {
      Files.delete(mine);
    }
    if (root.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
    }
    CHECKED.add(root);
  }

  /**
   * Makes a download a piece, unless it is larger than the cache, and evicts to make room.
   *
   * @return the time up to which pieces that were not used since may be gone
   */
  long admit(Path download, Path piece) throws IOException {
    // A JVM may ask for a file's lock only once at a time, from whichever class loader.
    synchronized (root.toRealPath().toString().intern()) {
      try (FileChannel file = FileChannel.open(root.resolve("ledger"), CREATE, READ, WRITE);
          FileLock _ = file.lock()) {
        Ledger ledger = read(file);
        long space = ledger.bytes + root.toFile().getUsableSpace();
        long most = Math.min(limit, (long) (space * MAX_SHARE_OF_DISK));
        long bytes = Files.size(download);
        long added = bytes > most || Files.exists(piece) ? 0 : bytes;
        if (ledger.bytes + added > most) {
          ledger = evict((long) (most * FILL_AFTER_EVICTION) - added, ledger.horizonMillis);
        }
        // Counting first errs on the safe side if the process dies here.
        write(file, new Ledger(ledger.bytes + added, ledger.horizonMillis));
        if (added > 0) {
          Files.createDirectories(piece.getParent());
          Files.move(download, piece, StandardCopyOption.ATOMIC_MOVE);
        }
        return ledger.horizonMillis;
      }
    }
  }

  /** Removes the copies of one remote file. The next eviction corrects the ledger. */
  void remove(Path home) {
    stored(home.toFile()).forEach(piece -> piece.file.delete());
  }

  private Ledger read(FileChannel file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(2 * Long.BYTES);
    return file.read(bytes, 0) == bytes.capacity() && bytes.getLong(0) >= 0
        ? new Ledger(bytes.getLong(0), bytes.getLong(Long.BYTES))
        : evict(limit, 0);
  }

  private static void write(FileChannel file, Ledger ledger) throws IOException {
    file.write(
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(ledger.bytes)
            .putLong(ledger.horizonMillis)
            .flip(),
        0);
  }

  private Ledger evict(long keepBytes, long horizonMillis) {
    List<Stored> pieces = new ArrayList<>();
    removeAbandoned();
    for (File child : children(root.toFile()).toList()) {
      if (child.isDirectory() && !pieces.addAll(stored(child).toList())) {
        child.delete();
      }
    }
    pieces.sort(Comparator.comparingLong(Stored::usedMillis));
    long bytes = pieces.stream().mapToLong(Stored::bytes).sum();
    for (Stored piece : pieces) {
      if (bytes > keepBytes && piece.file.delete()) {
        bytes -= piece.bytes;
        horizonMillis = piece.usedMillis;
      }
    }
    return new Ledger(bytes, horizonMillis);
  }

  private static Stream<Stored> stored(File home) {
    return children(home)
        .filter(file -> CachePiece.parse(file.getName()) != null)
        .map(file -> new Stored(file, file.length(), file.lastModified()));
  }

  private static Stream<File> children(File directory) {
    File[] children = directory.listFiles();
    return children == null ? Stream.empty() : Stream.of(children);
  }
}
