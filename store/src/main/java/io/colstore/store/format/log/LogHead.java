package io.colstore.store.format.log;

import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * The file {@code _log/head}: a version that was committed, rewritten after every commit. It spares
 * a listing, and shows when the end of the log has gone missing. It may lag, tear or be absent.
 *
 * <pre>
 * version (8) | its CRC32C (4) | on a remote storage, the commit's id (8), which is never parsed
 * </pre>
 */
public final class LogHead {
  public static final String NAME = FileKind.LOG + "/head";
  private static final int BYTES = Long.BYTES + Integer.BYTES;

  private LogHead() {}

  /** What a commit changes it to. */
  static Storage.Hint after(Storage storage, Commit.Header commit) {
    return new Storage.Hint(
        NAME,
        commit.version() == 0
            ? new byte[0]
            : content(storage, commit.version() - 1, commit.parent()),
        content(storage, commit.version(), commit.id()));
  }

  /**
   * Whether a file that passes a test names this commit, as this release or the first writes it.
   */
  static boolean names(Storage storage, Commit.Header commit, Predicate<byte[]> file) {
    byte[] content = content(storage, commit.version(), commit.id());
    return file.test(content) || file.test(Arrays.copyOf(content, BYTES));
  }

  private static byte[] content(Storage storage, long version, long id) {
    byte[] sealed = FileKind.seal(new ByteWriter().writeLong(version));
    return storage.isRemote()
        ? ByteBuffer.allocate(BYTES + Long.BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(sealed)
            .putLong(id)
            .array()
        : sealed;
  }

  /** The version, or -1. */
  public static long read(Storage storage) {
    byte[] bytes = storage.read(NAME, BYTES);
    if (bytes == null || bytes.length < BYTES) {
      return -1;
    }
    ByteReader in = new ByteReader(bytes, NAME);
    long version = in.readLong();
    return in.readInt() == new ByteWriter().writeLong(version).checksum() ? version : -1;
  }
}
