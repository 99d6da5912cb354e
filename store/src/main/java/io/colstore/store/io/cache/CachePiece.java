package io.colstore.store.io.cache;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a remote file that is fetched, kept and evicted as one. Its local file holds those
 * bytes and their CRC32C, and its name spares a later reader any question to the remote side.
 *
 * <p>Bytes 70,000 to 140,000 of a file of a million are fetched as whole blocks:
 *
 * <pre>
 * name      65536-196608-of-1000000
 * content   131,072 bytes of the remote file | their CRC32C (4, big-endian)
 * </pre>
 */
record CachePiece(long from, long to, long fileSize) {
  /** Pieces start at multiples of this, so that small sections share one and all stay aligned. */
  static final int BLOCK = 64 << 10;

  /** A second request would cost more than the rest of such a file. */
  private static final int SMALL_FILE = 4 * BLOCK;

  private static final Pattern NAME = Pattern.compile("(\\d{1,18})-(\\d{1,18})-of-(\\d{1,18})");

  /** The piece to fetch for some bytes. */
  static CachePiece around(long from, long to, long fileSize) {
    return fileSize <= SMALL_FILE
        ? new CachePiece(0, fileSize, fileSize)
        : new CachePiece(
            from / BLOCK * BLOCK, Math.min(fileSize, Math.ceilDiv(to, BLOCK) * BLOCK), fileSize);
  }

  /** The piece that a local file is named after, or null. */
  static @Nullable CachePiece parse(String name) {
    Matcher parts = NAME.matcher(name);
    return parts.matches()
        ? new CachePiece(
            Long.parseLong(parts.group(1)),
            Long.parseLong(parts.group(2)),
            Long.parseLong(parts.group(3)))
        : null;
  }

  String name() {
    return from + "-" + to + "-of-" + fileSize;
  }

  long length() {
    return to - from;
  }

  long storedBytes() {
    return length() + Integer.BYTES;
  }
}
