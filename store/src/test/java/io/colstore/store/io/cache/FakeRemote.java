package io.colstore.store.io.cache;

import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** A local directory that is read through the cache, and records what the cache asks of it. */
final class FakeRemote implements Storage {
  record Fetch(String name, long bytes) {}

  final Queue<Fetch> fetches = new ConcurrentLinkedQueue<>();
  final AtomicInteger questions = new AtomicInteger();
  volatile boolean broken;

  private final LocalStorage files;
  private final SegmentCache cache;

  FakeRemote(Path directory, SegmentCache cache) {
    this.files = new LocalStorage(directory);
    this.cache = cache;
  }

  /** Waits until nothing is being read ahead. */
  static void awaitFetches() {
    while (!Prefetcher.isIdle()) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  long fetchedBytes() {
    return fetches.stream().mapToLong(Fetch::bytes).sum();
  }

  private RemoteFile remote(String name) {
    Path path = Path.of(describe(name));
    return new RemoteFile() {
      @Override
      public String name() {
        return path.toString();
      }

      @Override
      public long size() throws IOException {
        questions.incrementAndGet();
        return Files.exists(path) ? Files.size(path) : -1;
      }

      @Override
      public int copy(long from, long to, long fileSize, OutputStream out) throws IOException {
        byte[] bytes = new byte[(int) (to - from)];
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
          file.seek(from);
          file.readFully(bytes);
        }
        if (broken) {
          out.write(bytes, 0, bytes.length / 2);
          throw new IOException("the connection broke");
        }
        fetches.add(new Fetch(name, bytes.length));
        out.write(bytes);
        return 1;
      }
    };
  }

  @Override
  public Blob open(String name) {
    return open(name, Outline.unknown());
  }

  @Override
  public Blob open(String name, Outline outline) {
    return cache.open(remote(name), outline);
  }

  @Override
  public void readAhead(String name, Outline outline, Function<Blob, List<Range>> parts) {
    cache.readAhead(remote(name), outline, parts);
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public String location() {
    return files.location();
  }

  @Override
  public byte[] read(String name, int limit) {
    return files.read(name, limit);
  }

  @Override
  public Output create(String name) {
    return files.create(name);
  }

  @Override
  public Outcome publish(String name, byte[] content, BooleanSupplier guard) {
    return files.publish(name, content, guard);
  }

  @Override
  public void hint(String name, byte[] content) {
    files.hint(name, content);
  }

  @Override
  public Entry find(String name) {
    return files.find(name);
  }

  @Override
  public List<Entry> list(String directory) {
    return files.list(directory);
  }

  /** As another machine would: this one's cache is not told. */
  @Override
  public void delete(String name) {
    files.delete(name);
  }
}
