package io.colstore.store.io.cache;

import io.colstore.store.io.Storage;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/**
 * A process that reads stretches of the files 0 to 7 through a cache, and fails on a wrong byte.
 */
public final class CacheUser {
  static final int FILES = 8;
  static final int FILE_BYTES = 1 << 20;

  private CacheUser() {}

  static byte[] content(int file) {
    byte[] bytes = new byte[FILE_BYTES];
    new Random(file).nextBytes(bytes);
    return bytes;
  }

  /** The remote directory, the cache's directory and limit, and a seed. */
  public static void main(String[] args) {
    SegmentCache cache = new SegmentCache(args[1], Long.parseLong(args[2]));
    read(new FakeRemote(Path.of(args[0]), cache), Long.parseLong(args[3]));
  }

  static void read(Storage storage, long seed) {
    MemorySegment[] expected = new MemorySegment[FILES];
    Arrays.setAll(expected, file -> MemorySegment.ofArray(content(file)));
    Random random = new Random(seed);
    for (int round = 0; round < 150; round++) {
      int file = random.nextInt(FILES);
      int from = random.nextInt(FILE_BYTES);
      int length = random.nextInt(Math.min(300_000, FILE_BYTES - from));
      try (Storage.Blob blob = storage.open("" + file)) {
        if (blob.slice(from, length).mismatch(expected[file].asSlice(from, length)) >= 0) {
          throw new AssertionError("Wrong bytes in file " + file + " from " + from);
        }
      }
    }
  }
}
