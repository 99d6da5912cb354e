package io.colstore.store.guarantee;

import io.colstore.store.io.Storage;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Files on the heap, to be read. It fails a test that asks for a name outside a table's own. */
record MemoryStorage(Map<String, ByteBuffer> files) implements Storage {
  static final String LOCATION = "memory";

  private static final Pattern OWN =
      Pattern.compile("|_log|_log/head|_log/\\d{20}\\.[a-z]+|data/[0-9a-f]{16}\\.[a-z]+");

  private record Bytes(byte[] bytes) implements Blob {
    @Override
    public long size() {
      return bytes.length;
    }

    @Override
    public MemorySegment slice(long offset, long length) {
      return MemorySegment.ofArray(bytes).asSlice(offset, length);
    }

    @Override
    public <T> T attachment(Class<T> type, Supplier<T> make) {
      return make.get();
    }

    @Override
    public void close() {}
  }

  @Override
  public String location() {
    return LOCATION;
  }

  @Override
  @SuppressWarnings("ByteBufferBackingArray") // Each file wraps a whole array.
  public byte[] read(String name, int limit) {
    if (!OWN.matcher(name).matches()) {
      throw new AssertionError("A file led to the name " + name);
    }
    ByteBuffer file = files.get(name);
    return file == null ? null : Arrays.copyOf(file.array(), Math.min(limit, file.capacity()));
  }

  @Override
  public Blob open(String name) {
    byte[] bytes = read(name);
    return bytes == null ? null : new Bytes(bytes);
  }

  @Override
  public Entry find(String name) {
    byte[] bytes = read(name);
    return bytes == null
        ? null
        : new Entry(name.substring(name.indexOf('/') + 1), false, bytes.length, 0);
  }

  @Override
  public List<Entry> list(String directory) {
    return files.keySet().stream()
        .filter(name -> name.startsWith(directory + "/"))
        .map(this::find)
        .toList();
  }

  @Override
  public Output create(String name) {
    throw new AssertionError("A reader created " + name);
  }

  @Override
  public Outcome publish(String name, byte[] content, BooleanSupplier guard) {
    throw new AssertionError("A reader published " + name);
  }

  @Override
  public void hint(String name, byte[] content) {
    throw new AssertionError("A reader wrote " + name);
  }

  @Override
  public void delete(String name) {
    throw new AssertionError("A reader deleted " + name);
  }
}
