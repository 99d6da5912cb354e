package io.colstore.spark.hadoop;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * Publishes on HDFS, whose name node renames atomically and refuses to overwrite. A clean-up takes
 * the staged files of a name before the name, so a writer that slept through it has none to rename.
 */
record RenamePublisher(HadoopFiles files, DistributedFileSystem hdfs) implements Publisher {
  @Override
  public Storage.Outcome publish(Path file, byte[] content, BooleanSupplier guard)
      throws IOException {
    Path staged = HadoopFiles.staged(file);
    boolean renamed = false;
    try {
      renamed = stage(staged, content) && guard.getAsBoolean() && rename(staged, file, content);
      return renamed ? Storage.Outcome.PUBLISHED : Storage.Outcome.REFUSED;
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
      // A repeated request that the name node no longer remembers finds the name taken, by itself.
      return hdfs.rename(staged, file) || holds(file, content);
    } catch (IOException failure) {
      return settle(staged, file, content, failure);
    } catch (RuntimeException failure) {
      return settle(staged, file, content, new IOException(failure));
    }
  }

  /** Finds out what became of a rename that got no reply. */
  private boolean settle(Path staged, Path file, byte[] content, IOException failure)
      throws IOException {
    boolean interrupted = Thread.interrupted();
    try {
      // Without its source, a request that is still on its way can do nothing.
      if (!files.delete(staged)) {
        byte[] found = files.read(file, content.length + 1);
        if (found == null) {
          throw new IOException("a clean-up has passed since the request was sent", failure);
        }
        return Arrays.equals(found, content);
      }
    } catch (IOException | RuntimeException e) {
      throw new Storage.UnknownOutcomeException(file.toString(), e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    throw failure;
  }

  private boolean holds(Path file, byte[] content) throws IOException {
    return Arrays.equals(files.read(file, content.length + 1), content);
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
  public void replace(Path file, byte[] content) throws IOException {
    Path staged = HadoopFiles.staged(file);
    files.write(staged, content);
    hdfs.rename(staged, file, Options.Rename.OVERWRITE);
  }

  @Override
  public boolean hides(Path path, boolean empty) {
    return false;
  }
}
