package io.colstore.spark.hadoop;

import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_RANDOM;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.cache.RemoteFile;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A data file as the cache fetches it: one request for its status, and one for each range. */
final class HadoopFile implements RemoteFile {
  /** The most of a range that is on the heap at once. */
  private static final int CHUNK_BYTES = 8 << 20;

  private final HadoopFiles files;
  private final Path path;
  private @Nullable FileStatus status;

  HadoopFile(HadoopFiles files, Path path) {
    this.files = files;
    this.path = path;
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public long size() throws IOException {
    FileStatus found = status();
    return found == null ? -1 : found.getLen();
  }

  private synchronized @Nullable FileStatus status() throws IOException {
    if (status == null) {
      status = files.status(path);
    }
    return status;
  }

  @Override
  public void copy(long from, long to, OutputStream out) throws IOException {
    FileStatus found = status();
    try {
      if (found != null) {
        copy(found, from, to, out);
        return;
      }
    } catch (IOException e) {
      if (files.status(path) != null) {
        throw e;
      }
    }
    // A clean-up can take a file of which a part is cached, and callers know that case by this.
    throw new DamagedFileException(name(), "it is missing");
  }

  private void copy(FileStatus found, long from, long to, OutputStream out) throws IOException {
    byte[] chunk = new byte[(int) Math.min(CHUNK_BYTES, to - from)];
    try (FSDataInputStream in =
        HadoopFiles.open(
            files.system().openFile(path).withFileStatus(found),
            FS_OPTION_OPENFILE_READ_POLICY_RANDOM)) {
      for (long at = from; at < to; at += chunk.length) {
        int length = (int) Math.min(chunk.length, to - at);
        in.readFully(at, chunk, 0, length);
        out.write(chunk, 0, length);
      }
    }
  }
}
