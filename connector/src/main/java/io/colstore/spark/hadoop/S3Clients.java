package io.colstore.spark.hadoop;

import io.colstore.spark.shim.OptionalClasses;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;

/**
 * colstore's own clients of S3. Hadoop shares one for each bucket, whose first use fixes two things
 * that no request can choose:
 *
 * <ul>
 *   <li>Its kind of stream. The default, "analytics", fetches any object of up to 8 MB whole, reads
 *       up to 128 MB ahead in larger ones, and holds all that on the heap. The cache knows better.
 *   <li>Its encryption, so that a later statement's key would be ignored.
 * </ul>
 */
final class S3Clients {
  private static final String S3A = "org.apache.hadoop.fs.s3a.S3AFileSystem";
  private static final String ENCRYPTION =
      "^fs\\.s3a\\.(bucket\\..+\\.)?(encryption\\.(algorithm|key|context)$|server-side-encryption)";

  /** By the shared client, with which they go, and by the settings of their encryption. */
  private static final Map<FileSystem, Map<Map<String, String>, FileSystem>> OWN =
      new WeakHashMap<>();

  private S3Clients() {}

  /** The client to use in place of a shared one. That of another file system stays. */
  static FileSystem inPlaceOf(FileSystem shared, Configuration asked) throws IOException {
    return OptionalClasses.isA(shared, S3A) ? own(shared, asked.getValByRegex(ENCRYPTION)) : shared;
  }

  private static synchronized FileSystem own(FileSystem shared, Map<String, String> encryption)
      throws IOException {
    Map<Map<String, String>, FileSystem> clients =
        OWN.computeIfAbsent(shared, _ -> new HashMap<>());
    FileSystem client = clients.get(encryption);
    if (client == null) {
      Configuration settings = settings(shared, encryption);
      client = OptionalClasses.another(shared, settings);
      client.initialize(shared.getUri(), settings);
      clients.put(encryption, client);
    }
    return client;
  }

  private static Configuration settings(FileSystem shared, Map<String, String> encryption) {
    Configuration settings = new Configuration(shared.getConf());
    if (!encryption.isEmpty()) {
      settings.getValByRegex(ENCRYPTION).keySet().forEach(settings::unset);
      encryption.forEach(settings::set);
    }
    // A bucket's own settings win over all others.
    String bucket = "fs.s3a.bucket." + shared.getUri().getHost();
    settings.set(bucket + ".input.stream.type", "classic");
    settings.setBoolean(bucket + ".prefetch.enabled", false);
    return settings;
  }
}
