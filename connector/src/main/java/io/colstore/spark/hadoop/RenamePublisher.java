package io.colstore.spark.hadoop;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;

/**
 * Publishes where the server renames atomically and refuses to overwrite. A clean-up takes the
 * staged files of a name before the name, so a writer that slept through it has none to rename.
 */
record RenamePublisher(HadoopFiles files) implements Publisher {
  @Override
  public boolean publish(Path file, byte[] content, BooleanSupplier guard) throws IOException {
    Path staged = HadoopFiles.staged(file);
    boolean renamed = false;
    try {
      // Once the request is sent, a staged file that is gone no longer shows that it failed.
      renamed =
          stage(staged, content)
              && guard.getAsBoolean()
              && files.status(staged) != null
              && rename(staged, file, content);
      return renamed;
    } finally {
      if (!renamed) {
        files.discard(staged);
      }
    }
  }

  /** False if a clean-up took the file while it was being written. */
  private boolean stage(Path staged, byte[] content) throws IOException {
    FSDataOutputStream out = files.create(staged);
    try (out) {
      out.write(content);
      return true;
    } catch (IOException e) {
      if (files.status(staged) == null) {
        return false;
      }
      throw e;
    }
  }

  private boolean rename(Path staged, Path file, byte[] content) throws IOException {
    try {
      if (files.system().rename(staged, file)) {
        return true;
      }
    } catch (IOException | RuntimeException failure) {
      if (hasLanded(staged, file, content)) {
        return true;
      }
      throw failure;
    }
    // A repeated request that the server no longer remembers finds the name taken, by itself.
    return hasLanded(staged, file, content);
  }

  /** Finds out what became of a rename that was not confirmed. */
  private boolean hasLanded(Path staged, Path file, byte[] content) {
    boolean interrupted = Thread.interrupted();
    try {
      // Without its source, a request that is still on its way can do nothing.
      boolean withdrawn = files.delete(staged);
      byte[] found = files.read(file, content.length + 1);
      if (found == null && !withdrawn) {
        throw new IOException("a clean-up has passed since the request was sent");
      }
      return Arrays.equals(found, content);
    } catch (IOException | RuntimeException e) {
      throw new Storage.UnknownOutcomeException(file.toString(), e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @Override
  public void delete(Path path) throws IOException {
    if (!path.isRoot()) {
      for (Path staged : files.stagedFor(path)) {
        files.delete(staged);
      }
    }
    files.delete(path);
  }

  @Override
  public boolean hides(Path path, boolean empty) {
    return false;
  }
}
