package io.colstore.spark.hadoop;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.shim.OptionalClasses;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Publishes on an object store, with a put that fails if the name is taken.
 *
 * <p>Nothing can take such a put away from a paused writer, so a clean-up must not free the name
 * that it aims at. A writer of a log file therefore leaves an <em>intent</em> before it asks its
 * guard. A clean-up that finds an intent empties the file instead of deleting it, and leaves a
 * <em>receipt</em> that names what it held. A writer whose intent came later fails its guard.
 *
 * <pre>
 * _log/staged/NAME.RANDOM      an intent; only its writer, or dropping the table, removes it
 * _log/staged/was-HASH         a receipt
 * _log/NAME, with no bytes     a name that stays taken
 * </pre>
 */
record ConditionalPublisher(HadoopFiles files) implements Publisher {
  /** Hadoop's name for the option, and for the capability. */
  static final String IF_ABSENT = "fs.option.create.conditional.overwrite";

  private static final byte[] NOTHING = {};

  /** Those that have been seen to refuse a put. */
  private static final Set<FileSystem> PROVEN =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  @Override
  public Storage.Outcome publish(Path file, byte[] content, BooleanSupplier guard)
      throws IOException {
    Path intent = HadoopFiles.staged(file);
    files.write(intent, NOTHING);
    boolean created;
    try {
      checkThatPutsAreRefused(intent);
      created = guard.getAsBoolean() && create(file, content);
    } catch (Storage.UnknownOutcomeException e) {
      // The put may still arrive, so the intent stays.
      throw e;
    } catch (IOException | RuntimeException e) {
      files.discard(intent);
      throw e;
    }
    if (!withdraw(intent) && created) {
      // The table was dropped meanwhile, and the file must not outlive it.
      if (Arrays.equals(files.read(file, content.length + 1), content)) {
        files.delete(file);
      }
      return Storage.Outcome.REFUSED;
    }
    return created ? Storage.Outcome.PUBLISHED : Storage.Outcome.REFUSED;
  }

  /** Some stores that speak S3's protocol ignore the condition, and would lose commits. */
  private void checkThatPutsAreRefused(Path taken) throws IOException {
    if (PROVEN.contains(files.system())) {
      return;
    }
    try {
      put(taken, new byte[1]);
    } catch (IOException e) {
      if (!OptionalClasses.simpleName(e).matches("RemoteFileChanged.*|FileAlreadyExists.*")) {
        throw e;
      }
      PROVEN.add(files.system());
      return;
    }
    throw new ColstoreException(
        "Cannot write to "
            + taken.getParent().getParent()
            + ": its server overwrites a file in spite of If-None-Match, so two writers could lose"
            + " each other's commits. Use a server that has conditional writes.");
  }

  /**
   * No failure is taken at its word: the client repeats a put that got no reply, and is then told
   * that the name is taken, by its own first attempt. It does not repeat one that met another put
   * in flight (status 409), which may or may not take the name in the end.
   */
  private boolean create(Path file, byte[] content) {
    Exception failure = null;
    boolean interrupted = false;
    try {
      // A put that keeps meeting another is repeated for at least three seconds.
      Backoff backoff = new Backoff(4, Duration.ofMillis(50));
      do {
        interrupted |= Thread.interrupted();
        try {
          put(file, content);
          return true;
        } catch (IOException | RuntimeException e) {
          failure = e;
        }
        interrupted |= Thread.interrupted();
        Boolean own = isOwn(file, content);
        if (own != null) {
          return own;
        }
      } while (backoff.awaitRetry());
    } catch (IOException | RuntimeException e) {
      failure = e;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    throw new Storage.UnknownOutcomeException(file.toString(), requireNonNull(failure));
  }

  private void put(Path file, byte[] content) throws IOException {
    FSDataOutputStreamBuilder<?, ?> builder = files.system().createFile(file);
    try (FSDataOutputStream out = builder.must(IF_ABSENT, true).build()) {
      out.write(content);
    }
  }

  /** Whether a name was taken with this content or with another; null if it is free. */
  private @Nullable Boolean isOwn(Path file, byte[] content) throws IOException {
    byte[] found = files.read(file, content.length + 1);
    if (found == null) {
      return null;
    }
    return Arrays.equals(found, content)
        || (found.length == 0 && files.status(receipt(file, content)) != null);
  }

  /** Whether the intent was still there. The outcome is settled, so a failure changes nothing. */
  private boolean withdraw(Path intent) {
    try {
      return files.delete(intent);
    } catch (IOException | RuntimeException e) {
      return true;
    }
  }

  private static Path receipt(Path file, byte[] content) {
    return new Path(HadoopFiles.stagingDirectory(file), "was-" + UUID.nameUUIDFromBytes(content));
  }

  @Override
  public void delete(Path path) throws IOException {
    if (isInLog(path) && !isStaging(path) && !files.stagedFor(path).isEmpty()) {
      keepTaken(path);
    } else if (!files.delete(path)) {
      // Only a drop deletes directories, and this is all that may be left in them.
      List<FileStatus> children = files.list(path);
      if (!children.isEmpty()
          && (isStaging(path) || children.stream().allMatch(ConditionalPublisher::isEmptied))) {
        children.forEach(child -> files.discard(child.getPath()));
        files.delete(path);
      }
    }
  }

  private void keepTaken(Path file) throws IOException {
    byte[] content = files.read(file, Integer.MAX_VALUE);
    if (content != null && content.length > 0) {
      files.write(receipt(file, content), NOTHING);
      files.write(file, NOTHING);
    }
  }

  @Override
  public void replace(Path file, byte[] content) throws IOException {
    files.write(file, content);
  }

  @Override
  public boolean hides(Path path, boolean empty) {
    return (empty && isInLog(path)) || (!path.isRoot() && isStaging(path.getParent()));
  }

  private static boolean isEmptied(FileStatus found) {
    return found.isFile() && found.getLen() == 0 && isInLog(found.getPath());
  }

  private static boolean isInLog(Path path) {
    return !path.isRoot() && path.getParent().getName().equals(FileKind.LOG);
  }

  private static boolean isStaging(Path path) {
    return isInLog(path) && path.getName().equals(LocalStorage.STAGED);
  }
}
