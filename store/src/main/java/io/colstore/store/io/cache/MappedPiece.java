package io.colstore.store.io.cache;

import io.colstore.store.io.ByteReader;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One piece in memory, or on its way there. Of the threads that want it one loads it, and if that
 * one fails or is interrupted, the next tries for itself.
 */
final class MappedPiece {
  /** Uses that are closer than this count as one. */
  static final long TOUCH_MILLIS = 1000;

  private static final ValueLayout.OfInt CHECKSUM =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);

  private final CachePiece piece;
  private final Path file;
  private final Arena arena;
  private final ReentrantLock loading = new ReentrantLock();
  private volatile @Nullable MemorySegment bytes;
  private volatile long usedMillis = Long.MAX_VALUE;
  private volatile boolean evicted;

  MappedPiece(CachePiece piece, Path home, Arena arena) {
    this.piece = piece;
    this.file = home.resolve(piece.name());
    this.arena = arena;
  }

  CachePiece piece() {
    return piece;
  }

  boolean isLoadedOrLoading() {
    return bytes != null || loading.isLocked();
  }

  /** Whether the mapping holds disk space that the cache no longer counts. */
  boolean isEvicted() {
    return evicted;
  }

  /** The piece's bytes. After a download, {@code horizon} is told what the directory evicted. */
  MemorySegment load(RemoteFile remote, CacheDirectory directory, LongConsumer horizon)
      throws IOException, InterruptedException {
    MemorySegment loaded = bytes;
    if (loaded == null) {
      loading.lockInterruptibly();
      try {
        loaded = bytes != null ? bytes : mapIfSound();
        loaded = loaded != null ? loaded : download(remote, directory, horizon);
        bytes = loaded;
      } finally {
        loading.unlock();
      }
    }
    touch();
    return loaded;
  }

  /** Records a use, if the piece is in memory. */
  void touch() {
    long now = System.currentTimeMillis();
    if (bytes != null && Math.abs(now - usedMillis) >= TOUCH_MILLIS) {
      usedMillis = now;
      evicted = !file.toFile().setLastModified(now);
    }
  }

  /** Looks whether an eviction up to that time took this piece. */
  void checkAgainst(long horizonMillis) {
    if (usedMillis <= horizonMillis && !evicted) {
      evicted = Files.notExists(file);
    }
  }

  /** Pieces are not forced to disk, so one may be torn after a power failure. */
  private @Nullable MemorySegment mapIfSound() throws IOException {
    try {
      MemorySegment stored = map(file);
      if (stored.byteSize() == piece.storedBytes()
          && ByteReader.checksum(stored.asSlice(0, piece.length()), file.toString())
              == stored.get(CHECKSUM, piece.length())) {
        return stored.asSlice(0, piece.length());
      }
      Files.deleteIfExists(file);
      return null;
    } catch (NoSuchFileException absent) {
      return null;
    }
  }

  private MemorySegment download(RemoteFile remote, CacheDirectory directory, LongConsumer horizon)
      throws IOException {
    Path download = directory.newDownload();
    try {
      CRC32C checksum = new CRC32C();
      try (var out = new BufferedOutputStream(new FileOutputStream(download.toFile()))) {
        remote.copy(
            piece.from(), piece.to(), piece.fileSize(), new CheckedOutputStream(out, checksum));
        new DataOutputStream(out).writeInt((int) checksum.getValue());
      }
      // Once it has its name, another process may evict it.
      MemorySegment stored = map(download);
      if (stored.byteSize() != piece.storedBytes()) {
        throw new EOFException("it ends before byte " + piece.to());
      }
      horizon.accept(directory.admit(download, file));
      return stored.asSlice(0, piece.length());
    } finally {
      Files.deleteIfExists(download);
    }
  }

  private MemorySegment map(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
    }
  }
}
