package io.colstore.spark.hadoop;

import io.colstore.spark.shim.MountTables;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import io.colstore.store.io.cache.SegmentCache;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/**
 * A table directory on any of Hadoop's file systems. All can be read, through the cache, and those
 * that have a {@link Publisher} can be written.
 */
public final class HadoopStorage implements Storage {
  private static final long serialVersionUID = 1;

  /** A directory's qualified name, and its client and path: behind {@code viewfs}, the mount's. */
  private record Connection(
      Path name, HadoopFiles files, Path directory, @Nullable Publisher publisher) {}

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
    this.root = made.name;
    this.settings = new HadoopSettings(configuration);
    this.cache = cache;
  }

  private static Connection connect(Path directory, Configuration configuration) {
    try {
      FileSystem named = directory.getFileSystem(configuration);
      MountTables.Target target = MountTables.resolve(named, directory);
      HadoopFiles files = HadoopFiles.of(target.system(), configuration);
      return new Connection(
          named.makeQualified(directory), files, target.path(), Publisher.of(files, target.path()));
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
                  + " disk, to HDFS, to abfss://, to gs:// with hadoop-gcp, to s3a:// with"
                  + " fs.s3a.create.conditional.enabled, or to a mount of one of these.")
              .formatted(root, resolve("").toUri().getScheme()));
    }
    return publisher;
  }

  /** The directory, if a mount of {@code viewfs} leads to a local disk. */
  public @Nullable String localPath() {
    return files().system() instanceof LocalFileSystem ? resolve("").toUri().getPath() : null;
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
    if (!system.getUri().equals(target.files().system().getUri())) {
      throw new IOException("they are on different file systems");
    }
    Path to = target.resolve("");
    system.mkdirs(to.getParent());
    if (system.exists(to) || !system.rename(resolve(""), to)) {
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
    return open(name, Outline.unknown());
  }

  @Override
  public @Nullable Blob open(String name, Outline outline) {
    return cache.open(new HadoopFile(files(), resolve(name)), outline);
  }

  @Override
  public void readAhead(String name, Outline outline, Function<Blob, List<Storage.Range>> parts) {
    cache.readAhead(new HadoopFile(files(), resolve(name)), outline, parts);
  }

  @Override
  public Output create(String name) {
    checkWritable();
    return access("create", name, path -> new HadoopOutput(files(), path));
  }

  @Override
  public Storage.Outcome publish(String name, byte[] content, BooleanSupplier guard) {
    return outcome(access("create", name, path -> publisher().publish(path, content, guard)));
  }

  @Override
  public Storage.Outcome publish(String name, byte[] content, BooleanSupplier guard, Hint hint) {
    Path at = resolve(hint.name());
    return outcome(
        access("create", name, path -> publisher().publish(path, content, guard, at, hint)));
  }

  private static Storage.Outcome outcome(boolean published) {
    return published ? Storage.Outcome.PUBLISHED : Storage.Outcome.REFUSED;
  }

  @Override
  public void hint(String name, byte[] content) {
    publisher().files().hint(resolve(name), content);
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

  @Override
  public @Nullable Map<String, Predicate<byte[]>> filesAfter(String name) {
    Map<String, String> tags;
    try {
      tags = files().tagsAfter(resolve(name));
    } catch (IOException | RuntimeException e) {
      HadoopFiles.ignore("list what follows", describe(name), e);
      return null;
    }
    if (tags == null) {
      return null;
    }
    String directory = name.substring(0, name.lastIndexOf('/') + 1);
    Map<String, Predicate<byte[]>> found = new HashMap<>();
    tags.forEach(
        (file, tag) ->
            found.put(directory + file, content -> HadoopFiles.tag(content).equals(tag)));
    return found;
  }

  private boolean isShown(FileStatus found) {
    return !isHidden(found.getPath(), found.isFile() && found.getLen() == 0);
  }

  private boolean isHidden(Path path, boolean empty) {
    Publisher publisher = connection().publisher;
    return publisher != null && publisher.hides(path, empty);
  }

  static Entry entry(FileStatus found) {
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
    Path directory = connection().directory;
    return name.isEmpty() ? directory : new Path(directory, name);
  }

  @Override
  public String toString() {
    return location();
  }
}
