package io.colstore.store.format.log;

import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;

/**
 * The file {@code _log/head}: a version that was committed, rewritten after every commit. It spares
 * a listing, and shows when the end of the log has gone missing. It may lag, tear or be absent.
 *
 * <pre>
 * version (8) | its CRC32C (4)
 * </pre>
 */
public final class LogHead {
  public static final String NAME = FileKind.LOG + "/head";
  private static final int BYTES = Long.BYTES + Integer.BYTES;

  private LogHead() {}

  static void write(Storage storage, long version) {
    storage.hint(NAME, FileKind.seal(new ByteWriter().writeLong(version)));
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
