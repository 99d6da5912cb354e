package io.colstore.spark.hadoop;

import static io.colstore.spark.hadoop.HadoopFiles.isInLog;
import static java.util.Objects.requireNonNull;

import io.colstore.spark.shim.OptionalClasses;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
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

  private static final String IF_TAGGED = IF_ABSENT + ".etag";

  /** Those that have been seen to refuse a put, and whether they can also {@link #swap}. */
  private static final Map<FileSystem, Boolean> PROVEN =
      Collections.synchronizedMap(new WeakHashMap<>());

  @Override
  public boolean publish(Path file, byte[] content, BooleanSupplier guard) throws IOException {
    return publish(file, content, guard, this::isThere);
  }

  /**
   * A drop removes the hint. So if that can be swapped, the one request also shows that there was
   * no drop.
   */
  @Override
  public boolean publish(
      Path file, byte[] content, BooleanSupplier guard, Path at, Storage.Hint hint)
      throws IOException {
    return publish(
        file,
        content,
        guard,
        intent -> {
          if (hint.before().length > 0
              && PROVEN.getOrDefault(files.system(), false)
              && swap(at, hint.before(), hint.after())) {
            return true;
          }
          boolean there = isThere(intent);
          if (there) {
            files.hint(at, hint.after());
          }
          return there;
        });
  }

  /** After the put, {@code undropped} is asked with the intent whether the table is still there. */
  private boolean publish(
      Path file, byte[] content, BooleanSupplier guard, Predicate<Path> undropped)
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
    if (created && !undropped.test(intent)) {
      // The file must not outlive its table.
      if (Arrays.equals(files.read(file, content.length + 1), content)) {
        files.delete(file);
      }
      return false;
    }
    SpentIntents.add(files.system(), intent);
    return created;
  }

  /** Only a drop takes an intent. The outcome is settled, so a failure changes nothing. */
  private boolean isThere(Path intent) {
    try {
      return files.status(intent) != null;
    } catch (IOException | RuntimeException e) {
      return true;
    }
  }

  /** Some stores that speak S3's protocol ignore a condition, and would lose commits. */
  private void checkThatPutsAreRefused(Path intent) throws IOException {
    if (PROVEN.containsKey(files.system())) {
      return;
    }
    try {
      put(intent, new byte[1]);
    } catch (IOException e) {
      if (!OptionalClasses.simpleName(e).matches("RemoteFileChanged.*|FileAlreadyExists.*")) {
        throw e;
      }
      PROVEN.put(
          files.system(),
          files.service() == Service.S3
              && swap(intent, NOTHING, NOTHING)
              && !swap(intent, new byte[1], NOTHING));
      return;
    }
    throw Publisher.ignoresConditions(intent.getParent().getParent(), "If-None-Match");
  }

  /** Rewrites a file if it is known by its ETag to have some content, and tells whether it did. */
  private boolean swap(Path file, byte[] before, byte[] after) {
    try {
      FSDataOutputStreamBuilder<?, ?> builder = files.system().createFile(file);
      Publisher.complete(
          builder.overwrite(true).must(IF_TAGGED, HadoopFiles.tag(before)).build(), after);
      return true;
    } catch (IOException | RuntimeException e) {
      return false;
    }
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
    if (files.service() == Service.GOOGLE_CLOUD) {
      // Its client makes each upload depend on the generation that it saw, here on there being
      // none.
      Publisher.complete(files.system().create(file, false), content);
    } else {
      FSDataOutputStreamBuilder<?, ?> builder = files.system().createFile(file);
      Publisher.complete(builder.must(IF_ABSENT, true).build(), content);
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

  private static Path receipt(Path file, byte[] content) {
    return new Path(HadoopFiles.stagingDirectory(file), "was-" + UUID.nameUUIDFromBytes(content));
  }

  @Override
  public void delete(Path path) throws IOException {
    SpentIntents.removeAll();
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
  public boolean hides(Path path, boolean empty) {
    return (empty && isInLog(path)) || (!path.isRoot() && isStaging(path.getParent()));
  }

  private static boolean isEmptied(FileStatus found) {
    return found.isFile() && found.getLen() == 0 && isInLog(found.getPath());
  }

  private static boolean isStaging(Path path) {
    return isInLog(path) && path.getName().equals(LocalStorage.STAGED);
  }
}
