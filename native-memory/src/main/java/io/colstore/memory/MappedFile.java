package io.colstore.memory;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/** One version of a file in memory. {@link MappedFiles} closes it when no lease is left. */
final class MappedFile implements AutoCloseable {
  /** What tells one version of a file from another. */
  record Stamp(long size, FileTime modified, @Nullable Object key) {
    static Stamp of(Path path) throws IOException {
      BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
      if (!file.isRegularFile()) {
        throw new IOException("Cannot map " + path + ": it is not a regular file.");
      }
      return new Stamp(file.size(), file.lastModifiedTime(), file.fileKey());
    }
  }

  final Path path;
  final Stamp stamp;
  final MemorySegment bytes;
  final Attachments attachments = new Attachments();

  // These two are guarded by the lock of MappedFiles.
  int leases;
  long idleSinceNanos;

  @SuppressWarnings("MustBeClosedChecker") // close() closes it.
  private final Arena arena = Arena.ofShared();

  /**
   * Maps the file. The stamp must have been taken before, so that a file replaced in between is
   * mapped anew the next time. The channel is private to this call, so an interrupt, which closes
   * it, reaches no other thread.
   */
  MappedFile(Path path, Stamp stamp) throws IOException {
    this.path = path;
    this.stamp = stamp;
    try (FileChannel channel = FileChannel.open(path)) {
      bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
    } catch (IOException | RuntimeException failure) {
      arena.close();
      throw failure;
    }
  }

  @Override
  public void close() {
    arena.close();
  }
}
