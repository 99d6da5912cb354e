package io.colstore.store.write;

import java.io.Serializable;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** The machines that do the heavy parts of a large write. Any task may be run more than once. */
public interface Cluster {
  /** Bytes on their way to a partition. */
  record Piece(int partition, byte[] content) {}

  /** What is done with each partition, on any machine. */
  @FunctionalInterface
  interface Task<T, R> extends Serializable {
    R run(int partition, Stream<T> items);
  }

  /**
   * Items in numbered partitions. They are computed for each {@link #run}, from the last shuffle.
   */
  interface Partitions<T> {
    <U> Partitions<U> map(Task<T, Stream<U>> task);

    /** A partition gets its pieces in the order of their senders, and as each sent them. */
    Partitions<byte[]> shuffle(int partitions, Task<T, Stream<Piece>> route);

    /**
     * Hands over each partition's number and result as they come, one at a time, in any thread, and
     * none after it has returned or failed.
     */
    <R extends Serializable> void run(
        String description, Task<T, R> task, BiConsumer<Integer, R> results);
  }

  /** How many tasks run at once. */
  int cores();

  /** A partition for each item. */
  <T extends Serializable> Partitions<T> distribute(List<T> items);
}
