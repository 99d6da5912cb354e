package io.colstore.spark.hadoop;

import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Publishes among Azure's blobs, whose client creates a file empty and fills it in a second
 * request, on condition that its ETag is unchanged.
 *
 * <p>An empty file is a <em>reservation</em>. It counts as missing and belongs to nobody, so one
 * whose maker died blocks no one. Writers open it before they ask their guards, and the first to
 * fill it wins. A writer that slept through a clean-up holds the ETag of a file that is gone.
 */
record ReservingPublisher(HadoopFiles files) implements Publisher {
  /** Those that have been seen to refuse a second filling. */
  private static final Set<FileSystem> PROVEN =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  @Override
  public boolean publish(Path file, byte[] content, BooleanSupplier guard) throws IOException {
    checkThatFillingsAreRefused(file);
    FSDataOutputStream out = reserve(file);
    if (out == null) {
      return false;
    }
    // Once the request is sent, a file that is gone no longer shows that it failed.
    if (!guard.getAsBoolean() || files.status(file) == null) {
      out.close();
      return false;
    }
    try {
      Publisher.complete(out, content);
      return true;
    } catch (IOException | RuntimeException failure) {
      return hasLanded(file, content, failure);
    }
  }

  /** The stream that fills a name, or null if that is taken, or has just been deleted. */
  private @Nullable FSDataOutputStream reserve(Path file) throws IOException {
    try {
      files.system().create(file, false).close();
    } catch (FileAlreadyExistsException reservedOrTaken) {
      // Its length tells which.
    }
    try {
      FSDataOutputStream out = files.system().append(file);
      // The stream does not tell the length that it found. But a file never becomes empty again,
      // and one that was made anew has another ETag.
      FileStatus found = files.system().getFileStatus(file);
      if (found.getLen() == 0) {
        return out;
      }
      return null;
    } catch (FileNotFoundException deleted) {
      return null;
    }
  }

  /** Finds out what became of a filling that was not confirmed. */
  private boolean hasLanded(Path file, byte[] content, Exception failure) {
    boolean interrupted = Thread.interrupted();
    try {
      byte[] found = files.read(file, content.length + 1);
      if (found != null && found.length > 0) {
        return Arrays.equals(found, content);
      }
    } catch (IOException | RuntimeException e) {
      failure.addSuppressed(e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    // The request may still arrive, or a clean-up has passed since it did.
    throw new Storage.UnknownOutcomeException(file.toString(), failure);
  }

  /** Hadoop's client before 3.5 sends no condition, and a server may ignore it. */
  private void checkThatFillingsAreRefused(Path beside) throws IOException {
    if (PROVEN.contains(files.system())) {
      return;
    }
    Path trial = HadoopFiles.staged(beside);
    try {
      files.system().create(trial, false).close();
      FSDataOutputStream late = files.system().append(trial);
      Publisher.complete(files.system().append(trial), new byte[] {1});
      try {
        Publisher.complete(late, new byte[] {2});
      } catch (IOException e) {
        if (!String.valueOf(e.getMessage()).contains("ConditionNotMet")) {
          throw e;
        }
        PROVEN.add(files.system());
        return;
      }
    } finally {
      files.discard(trial);
    }
    throw Publisher.ignoresConditions(beside.getParent(), "If-Match");
  }

  @Override
  public void delete(Path path) throws IOException {
    if (!files.delete(path) && path.getName().equals(FileKind.LOG)) {
      // Only a drop deletes the log. Commits in it, and the first one's reservation, are a new
      // table's.
      List<FileStatus> left = files.list(path);
      if (left.stream().noneMatch(file -> file.getLen() > 0 && version(file) >= 0)) {
        left.stream()
            .filter(file -> file.isFile() && file.getLen() == 0 && version(file) != 0)
            .forEach(file -> files.discard(file.getPath()));
        files.delete(path);
      }
    }
  }

  private static long version(FileStatus file) {
    return FileKind.COMMIT.number(HadoopStorage.entry(file));
  }

  @Override
  public boolean hides(Path path, boolean empty) {
    return empty && !path.isRoot() && path.getParent().getName().startsWith("_");
  }
}
