package io.colstore.spark.shim;

import java.io.IOException;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ClassUtils;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.store.audit.AuditSpan;
import org.apache.hadoop.fs.store.audit.AuditSpanSource;
import org.jspecify.annotations.Nullable;

/** A listing that starts after a name, which S3 offers and S3A does not. It uses S3A's client. */
public final class S3Listings {
  private static final String REQUEST =
      "software.amazon.awssdk.services.s3.model.ListObjectsV2Request";
  private static final int MOST_FILES = 8;

  private S3Listings() {}

  /** The ETags, by name, of the files that follow one in its directory; null if they are many. */
  public static @Nullable Map<String, String> after(FileSystem s3a, Path file) throws IOException {
    String key = file.toUri().getPath().substring(1);
    String directory = key.substring(0, key.lastIndexOf('/') + 1);
    try (AuditSpan _ = ((AuditSpanSource<?>) s3a).createSpan("op_list_status", directory, null)) {
      Object request =
          Class.forName(REQUEST, true, s3a.getClass().getClassLoader())
              .getMethod("builder")
              .invoke(null);
      call(request, "bucket", call(s3a, "getBucket"));
      call(request, "prefix", directory);
      call(request, "delimiter", "/");
      call(request, "startAfter", key);
      call(request, "maxKeys", MOST_FILES);
      Object client =
          call(
              call(s3a, "getS3AInternals"), "getAmazonS3Client", "colstore lists the end of a log");
      Object reply = call(client, "listObjectsV2", call(request, "build"));
      Map<String, String> tags = new HashMap<>();
      for (Object found : (List<?>) call(reply, "contents")) {
        tags.put(
            ((String) call(found, "key")).substring(directory.length()),
            String.valueOf(call(found, "eTag")));
      }
      return Boolean.FALSE.equals(call(reply, "isTruncated")) ? tags : null;
    } catch (ReflectiveOperationException e) {
      throw new IOException("Cannot list what follows " + file, e);
    }
  }

  /** Calls a public method, of a class that need not be public. */
  private static Object call(Object target, String name, Object... arguments)
      throws ReflectiveOperationException {
    Method method = target.getClass().getMethod(name, ClassUtils.toClass(arguments));
    method.setAccessible(true);
    return method.invoke(target, arguments);
  }
}
