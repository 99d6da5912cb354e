package io.colstore.spark.hadoop;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import io.colstore.store.io.cache.SegmentCache;
import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/**
 * A table directory on any of Hadoop's file systems. All can be read, through the cache, and those
 * that have a {@link Publisher} can be written.
 */
public final class HadoopStorage implements Storage {
  private static final long serialVersionUID = 1;

  private record Connection(HadoopFiles files, @Nullable Publisher publisher) {}

  private interface Access<T> {
    T to(Path path) throws IOException;
  }

  private final Path root;
  private final HadoopSettings settings;
  private final SegmentCache cache;
  private transient volatile @Nullable Connection connection;

  /** Connects at once, so that background threads act as the user of the calling one. */
  public HadoopStorage(Path directory, Configuration configuration, SegmentCache cache) {
    Connection made = connect(directory, configuration);
    this.connection = made;
    this.root = made.files.system().makeQualified(directory);
    this.settings = new HadoopSettings(configuration);
    this.cache = cache;
  }

  private static Connection connect(Path directory, Configuration configuration) {
    try {
      HadoopFiles files = HadoopFiles.of(directory, configuration);
      return new Connection(files, Publisher.of(files, directory));
    } catch (IOException | RuntimeException e) {
      boolean noClient =
          e instanceof UnsupportedFileSystemException
              || e.getCause() instanceof ClassNotFoundException;
      throw new ColstoreException(
          "Cannot reach %s: %s.%s"
              .formatted(
                  directory,
                  e.getMessage(),
                  noClient ? " Add that file system's jars, such as hadoop-aws for s3a://." : ""),
          e);
    }
  }

  private Connection connection() {
    Connection made = connection;
    if (made == null) {
      made = connect(root, settings.get());
      connection = made;
    }
    return made;
  }

  private HadoopFiles files() {
    return connection().files;
  }

  private Publisher publisher() {
    Publisher publisher = connection().publisher;
    if (publisher == null) {
      throw new ColstoreException(
          ("Cannot write to %s: %s:// has no atomic create that colstore knows of, so two writers"
                  + " could lose each other's commits. Tables there can be read. Write to a local"
                  + " disk, to HDFS, or to s3a:// with fs.s3a.create.conditional.enabled.")
              .formatted(root, root.toUri().getScheme()));
    }
    return publisher;
  }

  public boolean hasSetting(String key, String value) {
    return value.equals(settings.get().getRaw(key));
  }

  /** Refuses a file system that has no atomic create. */
  public void checkWritable() {
    publisher();
  }

  /** Renames the directory in one step. There must be nothing at the new name. */
  public void moveTo(HadoopStorage target) throws IOException {
    if (!(publisher() instanceof RenamePublisher)) {
      throw new IOException(
          "an object store cannot rename a directory in one step. Copy the table with CREATE TABLE"
              + " AS SELECT, or create it with a LOCATION");
    }
    FileSystem system = files().system();
    system.mkdirs(target.root.getParent());
    if (system.exists(target.root) || !system.rename(root, target.root)) {
      throw new IOException("the name is taken");
    }
  }

  @Override
  public String location() {
    return root.toString();
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Storage uncached() {
    return new HadoopStorage(root, settings.get(), new SegmentCache(cache.directory(), 0));
  }

  @Override
  public @Nullable Storage parent() {
    return root.isRoot() ? null : new HadoopStorage(root.getParent(), settings.get(), cache);
  }

  @Override
  public byte @Nullable [] read(String name, int limit) {
    Path path = resolve(name);
    try {
      byte[] bytes = files().read(path, limit);
      return bytes == null || isHidden(path, bytes.length == 0) ? null : bytes;
    } catch (IOException e) {
      throw HadoopFiles.failure("read", path, e);
    }
  }

  @Override
  public @Nullable Blob open(String name) {
    return cache.open(new HadoopFile(files(), resolve(name)));
  }

  @Override
  public void readAhead(String name, Function<Blob, List<Range>> parts) {
    cache.readAhead(new HadoopFile(files(), resolve(name)), parts);
  }

  @Override
  public Output create(String name) {
    checkWritable();
    return access("create", name, path -> new HadoopOutput(files(), path));
  }

  @Override
  public Outcome publish(String name, byte[] content, BooleanSupplier guard) {
    return access("create", name, path -> publisher().publish(path, content, guard));
  }

  @Override
  public void hint(String name, byte[] content) {
    try {
      publisher().replace(resolve(name), content);
    } catch (IOException | RuntimeException e) {
      System.getLogger(HadoopStorage.class.getName())
          .log(System.Logger.Level.DEBUG, "Could not write " + describe(name), e);
    }
  }

  @Override
  public @Nullable Entry find(String name) {
    try {
      FileStatus found = files().status(resolve(name));
      return found != null && isShown(found) ? entry(found) : null;
    } catch (IOException e) {
      throw HadoopFiles.failure("look at", resolve(name), e);
    }
  }

  @Override
  public List<Entry> list(String directory) {
    return access("list", directory, files()::list).stream()
        .filter(this::isShown)
        .map(HadoopStorage::entry)
        .toList();
  }

  private boolean isShown(FileStatus found) {
    return !isHidden(found.getPath(), found.isFile() && found.getLen() == 0);
  }

  private boolean isHidden(Path path, boolean empty) {
    Publisher publisher = connection().publisher;
    return publisher != null && publisher.hides(path, empty);
  }

  private static Entry entry(FileStatus found) {
    return new Entry(
        found.getPath().getName(),
        found.isDirectory(),
        found.getLen(),
        found.getModificationTime());
  }

  @Override
  public void delete(String name) {
    Path path = resolve(name);
    try {
      publisher().delete(path);
    } catch (IOException e) {
      throw HadoopFiles.failure("delete", path, e);
    }
    cache.forget(path.toString());
  }

  private <T> T access(String verb, String name, Access<T> access) {
    Path path = resolve(name);
    try {
      return access.to(path);
    } catch (IOException e) {
      throw HadoopFiles.failure(verb, path, e);
    }
  }

  private Path resolve(String name) {
    return name.isEmpty() ? root : new Path(root, name);
  }

  @Override
  public String toString() {
    return location();
  }
}
