package io.colstore.spark.hadoop;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** How one kind of file system keeps the promises of {@link Storage#publish}. */
sealed interface Publisher permits RenamePublisher, ConditionalPublisher, ReservingPublisher {
  /** The publisher for a directory, or null if its file system has no atomic create. */
  static @Nullable Publisher of(HadoopFiles files, Path directory) throws IOException {
    return switch (files.service()) {
      case HDFS, AZURE_DATA_LAKE -> new RenamePublisher(files);
      case AZURE_BLOBS -> new ReservingPublisher(files);
      case GOOGLE_CLOUD -> new ConditionalPublisher(files);
      case MOUNT_TABLE -> null;
      case S3, OTHER ->
          files.system().hasPathCapability(directory, ConditionalPublisher.IF_ABSENT)
              ? new ConditionalPublisher(files)
              : null;
    };
  }

  static ColstoreException ignoresConditions(Path directory, String condition) {
    return new ColstoreException(
        "Cannot write to %s: its server overwrites a file in spite of %s, so two writers could lose each other's commits. Use a server that has conditional writes."
            .formatted(directory, condition));
  }

  /**
   * Writes and closes. After a failure the stream stays open, since closing could publish a part.
   */
  static void complete(FSDataOutputStream out, byte[] content) throws IOException {
    out.write(content);
    out.close();
  }

  /** Whether it has created the file. */
  boolean publish(Path file, byte[] content, BooleanSupplier guard) throws IOException;

  /** The same, and if so, it rewrites the hint at a path. */
  default boolean publish(
      Path file, byte[] content, BooleanSupplier guard, Path at, Storage.Hint hint)
      throws IOException {
    boolean published = publish(file, content, guard);
    if (published) {
      files().hint(at, hint.after());
    }
    return published;
  }

  /** Removes a file, so that nobody who has passed a guard can create it, or an empty directory. */
  void delete(Path path) throws IOException;

  /** Whether something is the publisher's own record, and so no part of the table. */
  boolean hides(Path path, boolean empty);

  HadoopFiles files();
}
