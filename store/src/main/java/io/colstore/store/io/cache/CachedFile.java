package io.colstore.store.io.cache;

import io.colstore.memory.Attachments;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What one JVM has of a remote file: its pieces, which stay mapped together, and the attachments
 * that may refer to them. {@link OpenRemoteFiles} closes it when no lease is left. Thread-safe.
 */
final class CachedFile implements AutoCloseable {
  final Path home;
  final Attachments attachments = new Attachments();

  /** Whether a reader has found it damaged. */
  volatile boolean distrusted;

  // These two are guarded by the lock of OpenRemoteFiles.
  int leases;
  long idleSinceNanos;

  @SuppressWarnings("MustBeClosedChecker") // close() closes it.
  private final Arena arena = Arena.ofShared();

  /** By their starts. None lies within another, so their ends ascend too. */
  private final NavigableMap<Long, MappedPiece> copies = new TreeMap<>();

  /**
   * The pieces that were on disk when the file was found. One that another process fetches later
   * serves only a request for that same piece.
   */
  private volatile List<CachePiece> listed = List.of();

  private volatile long size = -1;

  CachedFile(Path home) {
    this.home = home;
  }

  /** The file's length, or -1 before it has been found. */
  long size() {
    return size;
  }

  /**
   * Learns the length from a piece on disk, or else from the remote side. False if it is missing.
   */
  boolean find(RemoteFile remote, CacheDirectory directory) throws IOException {
    if (size < 0) {
      List<CachePiece> pieces = directory.pieces(home);
      listed = pieces;
      size = pieces.isEmpty() ? remote.size() : pieces.getFirst().fileSize();
    }
    return size >= 0;
  }

  /** The piece that holds some bytes: one that this or another process has, or else a new one. */
  synchronized MappedPiece covering(long from, long to) {
    MappedPiece copy = known(from, to);
    if (copy != null) {
      return copy;
    }
    return add(onDisk(from, to).orElseGet(() -> CachePiece.around(from, to, size)));
  }

  /** Whether there is such a piece, or one is on its way. */
  synchronized boolean has(long from, long to) {
    return known(from, to) != null || onDisk(from, to).isPresent();
  }

  private Optional<CachePiece> onDisk(long from, long to) {
    return listed.stream()
        .filter(piece -> piece.from() <= from && to <= piece.to())
        .filter(piece -> Files.exists(home.resolve(piece.name())))
        .findAny();
  }

  private @Nullable MappedPiece known(long from, long to) {
    Map.Entry<Long, MappedPiece> before = copies.floorEntry(from);
    return before != null && before.getValue().piece().to() >= to ? before.getValue() : null;
  }

  private MappedPiece add(CachePiece piece) {
    copies.tailMap(piece.from()).values().removeIf(copy -> copy.piece().to() <= piece.to());
    MappedPiece copy = new MappedPiece(piece, home, arena);
    copies.put(piece.from(), copy);
    return copy;
  }

  synchronized List<MappedPiece> copies() {
    return List.copyOf(copies.values());
  }

  @Override
  public void close() {
    arena.close();
  }
}
