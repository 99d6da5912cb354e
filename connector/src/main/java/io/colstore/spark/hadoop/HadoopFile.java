package io.colstore.spark.hadoop;

import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_LENGTH;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_RANDOM;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.cache.RemoteFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FutureIO;

/** A data file as the cache fetches it. A long range is read in parts, side by side. */
record HadoopFile(HadoopFiles files, Path path) implements RemoteFile {
  private static final int PART_BYTES = 4 << 20;

  /** The most of a range that is on the heap at once. */
  private static final int WINDOW_BYTES = 4 * PART_BYTES;

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public long size() throws IOException {
    FileStatus found = files.status(path);
    return found == null ? -1 : found.getLen();
  }

  @Override
  public int copy(long from, long to, long fileSize, OutputStream out) throws IOException {
    // Told the length, a client of an object store does not ask for it.
    try (FSDataInputStream in =
        HadoopFiles.open(
            files.system().openFile(path).optLong(FS_OPTION_OPENFILE_LENGTH, fileSize),
            FS_OPTION_OPENFILE_READ_POLICY_RANDOM)) {
      int requests = 0;
      for (long at = from; at < to; at += WINDOW_BYTES) {
        requests += copyWindow(in, at, Math.min(to, at + WINDOW_BYTES), out);
      }
      return requests;
    } catch (IOException e) {
      long size = size();
      if (size >= to) {
        throw e;
      }
      // A clean-up can take a file of which a part is cached, and callers know that case by this.
      throw new DamagedFileException(name(), size < 0 ? "it is missing" : "it is cut short");
    }
  }

  private static int copyWindow(FSDataInputStream in, long from, long to, OutputStream out)
      throws IOException {
    List<FileRange> parts = new ArrayList<>();
    for (long at = from; at < to; at += PART_BYTES) {
      parts.add(FileRange.createFileRange(at, (int) Math.min(PART_BYTES, to - at)));
    }
    in.readVectored(parts, ByteBuffer::allocate);
    for (FileRange part : parts) {
      ByteBuffer bytes = FutureIO.awaitFuture(part.getData());
      out.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
    }
    return parts.size();
  }
}
