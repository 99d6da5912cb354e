package io.colstore.spark.hadoop;

import io.colstore.store.io.Storage;
import java.io.IOException;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;

/** A new remote file. Closing it unfinished deletes it. */
final class HadoopOutput implements Storage.Output {
  private final HadoopFiles files;
  private final Path file;
  private final FSDataOutputStream out;
  private boolean finished;

  HadoopOutput(HadoopFiles files, Path file) throws IOException {
    this.files = files;
    this.file = file;
    out = files.create(file);
  }

  @Override
  public void write(byte[] bytes, int from, int length) {
    try {
      out.write(bytes, from, length);
    } catch (IOException e) {
      throw HadoopFiles.failure("write", file, e);
    }
  }

  @Override
  public void finish() {
    try {
      out.close();
      finished = true;
    } catch (IOException e) {
      throw HadoopFiles.failure("write", file, e);
    }
  }

  @Override
  public void close() {
    if (finished) {
      return;
    }
    // A task that is killed is interrupted, and must still clean up.
    boolean interrupted = Thread.interrupted();
    try {
      if (out.hasCapability(CommonPathCapabilities.ABORTABLE_STREAM)) {
        out.abort();
      }
      out.close();
    } catch (IOException unwanted) {
      // Its content no longer matters.
    } finally {
      files.discard(file);
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
