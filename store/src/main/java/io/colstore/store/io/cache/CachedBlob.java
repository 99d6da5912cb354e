package io.colstore.store.io.cache;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** A lease on a remote file, which fetches bytes when they are asked for. Its opener closes it. */
final class CachedBlob implements Storage.Blob {
  private static final int USUAL_FOOTER_BYTES = 16 << 10;

  /** Neighbouring ranges are fetched together up to this size, which takes as long as a request. */
  private static final int MAX_JOINED_BYTES = 4 << 20;

  private final OpenRemoteFiles files;
  private final CacheDirectory directory;
  private final CachedFile file;
  private final OutlinedFile remote;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Takes over a lease. */
  CachedBlob(
      OpenRemoteFiles files, CacheDirectory directory, CachedFile file, OutlinedFile remote) {
    this.files = files;
    this.directory = directory;
    this.file = file;
    this.remote = remote;
  }

  /** Whether the file exists. If so, starts to fetch its two ends, which every reader needs. */
  boolean find() {
    try {
      if (!file.find(remote, directory)) {
        return false;
      }
    } catch (IOException e) {
      throw failure(e);
    }
    int footer = remote.outline().footerBytes();
    long end = footer > 0 ? footer : USUAL_FOOTER_BYTES;
    prefetch(List.of(new Storage.Range(0, Math.min(size(), 1))));
    prefetch(List.of(new Storage.Range(Math.max(0, size() - end), size())));
    return true;
  }

  @Override
  public long size() {
    return file.size();
  }

  @Override
  public MemorySegment slice(long offset, long length) {
    Objects.checkFromIndexSize(offset, length, size());
    if (length == 0) {
      return MemorySegment.NULL;
    }
    MappedPiece copy = covering(offset, offset + length);
    return load(copy).asSlice(offset - copy.piece().from(), length);
  }

  /** Starts to fetch some ascending ranges side by side. */
  void prefetch(List<Storage.Range> ranges) {
    List<Storage.Range> pieces = new ArrayList<>();
    boolean joinable = false;
    for (Storage.Range range : ranges) {
      if (range.from() < range.to()) {
        boolean missing = !file.has(range.from(), range.to());
        boolean joins =
            missing
                && joinable
                && range.from() - pieces.getLast().to() <= CachePiece.BLOCK
                && range.to() - pieces.getLast().from() <= MAX_JOINED_BYTES;
        pieces.add(joins ? new Storage.Range(pieces.removeLast().from(), range.to()) : range);
        joinable = missing;
      }
    }
    pieces.forEach(piece -> prefetch(covering(piece.from(), piece.to())));
  }

  private void prefetch(MappedPiece copy) {
    if (copy.isLoadedOrLoading()) {
      copy.touch();
      return;
    }
    files.lease(file);
    Runnable release = () -> files.release(file);
    Prefetcher.run(() -> load(copy), release);
  }

  private MappedPiece covering(long from, long to) {
    if (closed.get()) {
      throw new IllegalStateException(remote.name() + " is closed.");
    }
    return file.covering(from, to);
  }

  private MemorySegment load(MappedPiece copy) {
    try {
      MemorySegment bytes = copy.load(remote, directory, files::evictedUpTo);
      // A fetch that was under way must not bring the damaged bytes back.
      if (file.distrusted) {
        directory.remove(file.home);
      }
      return bytes;
    } catch (IOException e) {
      throw failure(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The read of " + remote.name() + " was interrupted.");
    }
  }

  private UncheckedIOException failure(IOException cause) {
    return new UncheckedIOException(
        "Cannot copy %s to the cache at %s: %s".formatted(remote.name(), directory.root(), cause),
        cause);
  }

  @Override
  public <T> T attachment(Class<T> type, Supplier<T> make) {
    return file.attachments.get(type, make);
  }

  @Override
  public void distrust() {
    file.distrusted = true;
    directory.remove(file.home);
    files.forget(file.home);
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      files.release(file);
    }
  }
}
