package io.colstore.spark.hadoop;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;

/** How one kind of file system keeps the promises of {@link Storage#publish}. */
sealed interface Publisher permits RenamePublisher, ConditionalPublisher {
  /** The publisher for a directory, or null if its file system has no atomic create. */
  static @Nullable Publisher of(HadoopFiles files, Path directory) throws IOException {
    if (files.system() instanceof DistributedFileSystem hdfs) {
      return new RenamePublisher(files, hdfs);
    }
    return files.system().hasPathCapability(directory, ConditionalPublisher.IF_ABSENT)
        ? new ConditionalPublisher(files)
        : null;
  }

  Storage.Outcome publish(Path file, byte[] content, BooleanSupplier guard) throws IOException;

  /** Removes a file, so that nobody who has passed a guard can create it, or an empty directory. */
  void delete(Path path) throws IOException;

  /** Replaces a file so that readers see the old content or the new. */
  void replace(Path file, byte[] content) throws IOException;

  /** Whether something is the publisher's own record, and so no part of the table. */
  boolean hides(Path path, boolean empty);
}
