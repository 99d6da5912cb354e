package io.colstore.spark.session;

import io.colstore.spark.hadoop.HadoopStorage;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Turns the paths that users give into storage: local, or on one of Hadoop's file systems. */
public final class StorageLocations {
  private static final Pattern ABSOLUTE = Pattern.compile("/|\\p{Alpha}[\\p{Alnum}+.-]*:/");

  /** A colon in an authority that is followed by no port: a password, which may hold a slash. */
  private static final Pattern PASSWORD = Pattern.compile("^[^/]*//[^/:\\[]*:(?!\\d*(/|$))");

  private StorageLocations() {}

  /** Whether a text is an absolute path or a URI. */
  public static boolean isAbsolute(String text) {
    return ABSOLUTE.matcher(text).lookingAt();
  }

  /** Whether an option or a property is meant for Hadoop, and so may be a credential. */
  public static boolean isHadoopSetting(String key) {
    return key.startsWith("fs.") || key.startsWith("dfs.");
  }

  /** The storage whose {@link Storage#location} this is, whatever the default file system. */
  public static Storage ofLocation(String location) {
    return of(location.startsWith("/") ? "file:" + location : location);
  }

  /** Refuses a storage that cannot take commits, before any task has written to it. */
  public static void checkWritable(Storage storage) {
    if (storage instanceof HadoopStorage remote) {
      remote.checkWritable();
    }
  }

  /**
   * Refuses an option for Hadoop that a storage does not have. Spark opens a table by its name
   * before it passes on the options.
   */
  public static void checkHasSettings(Storage storage, CaseInsensitiveStringMap options) {
    if (!(storage instanceof HadoopStorage remote)) {
      return;
    }
    options
        .asCaseSensitiveMap()
        .forEach(
            (key, value) -> {
              if (isHadoopSetting(key) && value != null && !remote.hasSetting(key, value)) {
                throw new ColstoreException(
                    "The option %s cannot apply to %s by its name. Set it in the session or in the table's OPTIONS, or use the table's path."
                        .formatted(key, storage.location()));
              }
            });
  }

  /** Renames a directory in one step. There must be nothing at the new name. */
  public static void move(Storage from, Storage to) {
    try {
      if (from.isRemote() != to.isRemote()) {
        throw new IOException("they are on different file systems");
      } else if (from instanceof HadoopStorage remote) {
        remote.moveTo((HadoopStorage) to);
      } else {
        Path target = Path.of(to.location());
        Files.createDirectories(target.resolveSibling(""));
        Files.move(Path.of(from.location()), target);
      }
    } catch (IOException e) {
      throw new ColstoreException(
          "Cannot move " + from.location() + " to " + to.location() + ": " + e, e);
    }
  }

  /** The storage at the {@code path} option. Options for Hadoop win over the session's settings. */
  public static Storage of(CaseInsensitiveStringMap options) {
    String path = options.get("path");
    if (path == null || path.isBlank()) {
      throw new ColstoreException(
          "colstore needs the path of one table directory, as in load(path) or save(path).");
    }
    return of(path, options.asCaseSensitiveMap());
  }

  /** The storage at a path or URI, which is read as Spark reads it: % is a plain character. */
  public static Storage of(String path) {
    return of(path, Map.of());
  }

  private static Storage of(String path, Map<String, String> options) {
    if (PASSWORD.matcher(path).lookingAt()) {
      throw new ColstoreException(
          "The path holds a password, which would show in plans and logs. Leave it out, and give"
              + " credentials in the Hadoop configuration.");
    }
    // A statement that names no format comes here before Spark prints its plan.
    if (SparkSession.getActiveSession().isDefined()) {
      Redaction.hideHadoopKeys(SparkSession.active());
    }
    var directory = new org.apache.hadoop.fs.Path(path);
    URI uri = directory.toUri();
    URI fileSystem = uri.getScheme() == null ? defaultFileSystem() : uri;
    if (!"file".equalsIgnoreCase(fileSystem.getScheme())) {
      var remote = new HadoopStorage(directory, configuration(options), SessionSettings.cache());
      String mounted = remote.localPath();
      return mounted == null ? remote : new LocalStorage(Path.of(mounted));
    }
    if (uri.getAuthority() != null) {
      throw new ColstoreException(
          "The path " + path + " names a host. A local one starts with file:/// or with one /.");
    }
    return new LocalStorage(Path.of(uri.getPath()));
  }

  private static Configuration configuration(Map<String, String> options) {
    Configuration configuration = SessionInternals.active().hadoopConf();
    options.forEach(
        (key, value) -> {
          if (isHadoopSetting(key) && value != null) {
            configuration.set(key, value);
          }
        });
    return configuration;
  }

  /** Reads one key, since copying the session's Hadoop configuration would take milliseconds. */
  private static URI defaultFileSystem() {
    String ofSession = SQLConf.get().getConfString(FileSystem.FS_DEFAULT_NAME_KEY, null);
    return ofSession != null
        ? URI.create(ofSession)
        : FileSystem.getDefaultUri(SparkSession.active().sparkContext().hadoopConfiguration());
  }
}
