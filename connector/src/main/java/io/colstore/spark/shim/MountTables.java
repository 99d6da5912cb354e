package io.colstore.spark.shim;

import java.io.IOException;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;

/** The mount table of {@code viewfs}, whose public methods resolve only paths that exist. */
public final class MountTables {
  /** A qualified path, with the client that reaches it. */
  public record Target(FileSystem system, Path path) {}

  private MountTables() {}

  /**
   * Where a path leads. It stays as it is on any other file system, above the mount points, and on
   * a mount that copies to several targets.
   */
  public static Target resolve(FileSystem system, Path path) throws IOException {
    Path qualified = system.makeQualified(path);
    if (system instanceof ViewFileSystem) {
      try {
        Object table = FieldUtils.readField(system, "fsState", true);
        Object found =
            MethodUtils.invokeMethod(table, true, "resolve", qualified.toUri().getPath(), true);
        if (FieldUtils.readField(found, "targetFileSystem", true)
            instanceof FilterFileSystem mount) {
          Object below = FieldUtils.readField(found, "remainingPath", true);
          return resolve(
              mount.getRawFileSystem(),
              (Path) MethodUtils.invokeMethod(mount, true, "fullPath", below));
        }
      } catch (ReflectiveOperationException e) {
        throw new IOException("its mount table does not resolve it", e);
      }
    }
    return new Target(system, qualified);
  }
}
