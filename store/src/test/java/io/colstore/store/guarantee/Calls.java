package io.colstore.store.guarantee;

import io.colstore.memory.MappedFiles;
import io.colstore.memory.Mapping;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * A twin of each call that {@link WatchedStorage} makes. It does the same to the real files, as one
 * step of the current {@link Disk}. Only syncs go to the {@link PageCache} alone.
 */
public final class Calls {
  /** The file of each open descriptor and channel. */
  private static final Map<Object, Path> OPEN = Collections.synchronizedMap(new WeakHashMap<>());

  private Calls() {}

  private static <T> T step(Disk.Call call, Disk.Effect<T> effect) throws IOException {
    return Disk.current().step(call, effect);
  }

  private static PageCache cache() {
    return Disk.current().cache;
  }

  /** These tests answer false when they fail. */
  private static boolean ask(Disk.Effect<Boolean> question) {
    try {
      return step(Disk.Call.READ, question);
    } catch (IOException e) {
      return false;
    }
  }

  private static Path lookUp(Path file) throws NoSuchFileException {
    if (Disk.current().seemsMissing(file)) {
      throw new NoSuchFileException(file.toString());
    }
    return file;
  }

  public static boolean isSameFile(Path one, Path other) throws IOException {
    return step(Disk.Call.READ, () -> Files.isSameFile(lookUp(one), lookUp(other)));
  }

  public static boolean notExists(Path file, LinkOption... options) {
    return ask(() -> Disk.current().seemsMissing(file));
  }

  public static boolean isDirectory(Path file, LinkOption... options) {
    return ask(() -> Files.isDirectory(file, options));
  }

  public static <A extends BasicFileAttributes> A readAttributes(
      Path file, Class<A> type, LinkOption... options) throws IOException {
    return step(Disk.Call.READ, () -> Files.readAttributes(lookUp(file), type, options));
  }

  @SuppressWarnings("StreamResourceLeak") // The caller closes it.
  public static DirectoryStream<Path> newDirectoryStream(Path directory, String glob)
      throws IOException {
    return step(Disk.Call.READ, () -> Files.newDirectoryStream(lookUp(directory), glob));
  }

  public static Mapping open(MappedFiles files, Path file) throws IOException {
    return step(Disk.Call.READ, () -> files.open(lookUp(file)));
  }

  public static Path createFile(Path file, FileAttribute<?>... attributes) throws IOException {
    return step(Disk.Call.CREATE, () -> cache().created(Files.createFile(file, attributes)));
  }

  public static Path createDirectories(Path directory, FileAttribute<?>... attributes)
      throws IOException {
    return step(
        Disk.Call.CREATE, () -> cache().created(Files.createDirectories(directory, attributes)));
  }

  public static Path createDirectory(Path directory, FileAttribute<?>... attributes)
      throws IOException {
    return step(
        Disk.Call.CREATE, () -> cache().created(Files.createDirectory(directory, attributes)));
  }

  public static Path createLink(Path link, Path existing) throws IOException {
    return step(Disk.Call.LINK, () -> cache().linked(Files.createLink(link, existing), existing));
  }

  public static boolean deleteIfExists(Path file) throws IOException {
    return step(
        Disk.Call.DELETE, () -> Files.deleteIfExists(file) && cache().deleted(file.normalize()));
  }

  public static FileChannel open(Path file, OpenOption... options) throws IOException {
    FileChannel channel = step(Disk.Call.READ, () -> FileChannel.open(lookUp(file), options));
    Disk.current().opened(file);
    OPEN.put(channel, file);
    return channel;
  }

  public static void force(FileChannel channel, boolean metadata) throws IOException {
    step(Disk.Call.SYNC, () -> cache().synced(OPEN.get(channel)));
  }

  public static void sync(FileDescriptor descriptor) throws IOException {
    step(Disk.Call.SYNC, () -> cache().synced(OPEN.get(descriptor)));
  }

  /** Reads a file. */
  public static final class In extends FileInputStream {
    public In(File file) throws IOException {
      super(step(Disk.Call.READ, () -> file));
    }
  }

  /** Appends to a file. A write is two steps, so that it can fail half way. */
  public static final class Out extends FileOutputStream {
    private final Path file;

    public Out(File file, boolean append) throws IOException {
      super(step(Disk.Call.READ, () -> file), append);
      this.file = cache().created(file.toPath());
      OPEN.put(getFD(), this.file);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      step(Disk.Call.WRITE, () -> append(bytes, from, length / 2));
      step(Disk.Call.WRITE, () -> append(bytes, from + length / 2, length - length / 2));
    }

    private Path append(byte[] bytes, int from, int length) throws IOException {
      super.write(bytes, from, length);
      return cache().written(file);
    }
  }

  /** Writes over a file. */
  public static final class InPlace extends RandomAccessFile {
    private final Path file;

    public InPlace(File file, String mode) throws IOException {
      super(step(Disk.Call.CREATE, () -> file), mode);
      this.file = cache().created(file.toPath());
    }

    @Override
    public void write(byte[] bytes) throws IOException {
      step(
          Disk.Call.WRITE,
          () -> {
            super.write(bytes);
            return cache().written(file);
          });
    }
  }
}
