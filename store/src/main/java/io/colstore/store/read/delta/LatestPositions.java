package io.colstore.store.read.delta;

/**
 * The latest position for each hash of a key, off the heap. Hashes that differ may share an entry.
 * It is for one thread at a time, and its creator closes it.
 */
interface LatestPositions extends AutoCloseable {
  int NONE = OffHeapHashTable.NONE;

  /** A Chronicle Map where this JVM can run one, and else a plain table. */
  static LatestPositions create() {
    return ChronicleSupport.WORKS ? new ChroniclePositions() : new PlainPositions();
  }

  /** The position that was put last for a hash, or {@link #NONE}. */
  int get(long hash);

  /** Returns what {@link #get} gave before. After a failure, only close the table. */
  int put(long hash, int position);

  @Override
  void close();
}
