package io.colstore.spark.session;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.storage.LocalStorage;
import io.colstore.store.storage.Storage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Turns the paths that users give into storage. Only this class knows of file systems. */
public final class Locations {
  private static final Pattern ABSOLUTE = Pattern.compile("/|\\p{Alpha}[\\p{Alnum}+.-]*:/");

  private Locations() {}

  /** Whether a text is an absolute path or a URI. */
  public static boolean isAbsolute(String text) {
    return ABSOLUTE.matcher(text).lookingAt();
  }

  /** The storage whose {@link Storage#location} this is, whatever the default file system. */
  public static Storage ofLocation(String location) {
    return of(location.startsWith("/") ? "file:" + location : location);
  }

  /** Renames a directory in one step. There must be nothing at the new name. */
  public static void move(Storage from, Storage to) {
    Path target = Path.of(to.location());
    try {
      Files.createDirectories(target.resolveSibling(""));
      Files.move(Path.of(from.location()), target);
    } catch (IOException e) {
      throw new ColstoreException(
          "Cannot move " + from.location() + " to " + to.location() + ": " + e, e);
    }
  }

  /** The storage at the {@code path} option. */
  public static Storage of(CaseInsensitiveStringMap options) {
    String path = options.get("path");
    if (path == null || path.isBlank()) {
      throw new ColstoreException(
          "colstore needs the path of one table directory, as in load(path) or save(path).");
    }
    return of(path);
  }

  /** The storage at a path or URI, which is read as Spark reads it: % is a plain character. */
  public static Storage of(String path) {
    URI uri = new org.apache.hadoop.fs.Path(path).toUri();
    URI fileSystem = uri.getScheme() == null ? defaultFileSystem() : uri;
    if (!"file".equalsIgnoreCase(fileSystem.getScheme()) || uri.getAuthority() != null) {
      // The authority is left out, since it may hold a secret.
      throw new ColstoreException(
          "colstore supports only the local file system, but "
              + uri.getPath()
              + " is on "
              + fileSystem.getScheme()
              + "://. Use a path that starts with file:///.");
    }
    return new LocalStorage(Path.of(uri.getPath()));
  }

  /** Reads one key, since copying the session's Hadoop configuration would take milliseconds. */
  private static URI defaultFileSystem() {
    String ofSession = SQLConf.get().getConfString(FileSystem.FS_DEFAULT_NAME_KEY, null);
    return ofSession != null
        ? URI.create(ofSession)
        : FileSystem.getDefaultUri(SparkSession.active().sparkContext().hadoopConfiguration());
  }
}
