package io.colstore.spark.hadoop;

import io.colstore.spark.shim.OptionalClasses;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;

/**
 * colstore's own clients of object stores. Hadoop shares one for each bucket, whose first use fixes
 * things that no request can choose:
 *
 * <ul>
 *   <li>S3A's kind of stream. The default, "analytics", fetches any object of up to 8 MB whole,
 *       reads up to 128 MB ahead in larger ones, and holds all that on the heap. The cache knows
 *       better.
 *   <li>S3A's encryption, so that a later statement's key would be ignored.
 *   <li>How a blob of Azure is created. By default the client looks whether the name is free and
 *       then overwrites it, which would empty a commit that came in between.
 * </ul>
 */
final class OwnClients {
  private static final String ENCRYPTION =
      "^fs\\.s3a\\.(bucket\\..+\\.)?(encryption\\.(algorithm|key|context)$|server-side-encryption)";

  /** Azure's settings, for all accounts or for one, under which a write does not test the ETag. */
  private static final String UNCONDITIONAL_WRITES =
      "^fs\\.azure\\.(enable\\.create\\.blob\\.idempotency|appendblob\\.|infinite-lease\\.|write\\.enableappendwithflush|enable\\.dfstoblob)";

  /** By the shared client, with which they go, and by the settings of their encryption. */
  private static final Map<FileSystem, Map<Map<String, String>, FileSystem>> OWN =
      new WeakHashMap<>();

  private OwnClients() {}

  /** The client to use in place of a shared one. That of another file system stays. */
  static FileSystem inPlaceOf(FileSystem shared, Service service, Configuration asked)
      throws IOException {
    return switch (service) {
      case S3 -> {
        Map<String, String> encryption = asked.getValByRegex(ENCRYPTION);
        yield own(shared, encryption, () -> forS3(shared, encryption));
      }
      case AZURE_BLOBS -> own(shared, Map.of(), () -> forBlobs(shared));
      case HDFS, GOOGLE_CLOUD, AZURE_DATA_LAKE, MOUNT_TABLE, OTHER -> shared;
    };
  }

  private static synchronized FileSystem own(
      FileSystem shared, Map<String, String> encryption, Supplier<Configuration> changed)
      throws IOException {
    Map<Map<String, String>, FileSystem> clients =
        OWN.computeIfAbsent(shared, _ -> new HashMap<>());
    FileSystem client = clients.get(encryption);
    if (client == null) {
      Configuration settings = changed.get();
      client = OptionalClasses.another(shared, settings);
      client.initialize(shared.getUri(), settings);
      clients.put(encryption, client);
    }
    return client;
  }

  private static Configuration forS3(FileSystem shared, Map<String, String> encryption) {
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

  private static Configuration forBlobs(FileSystem shared) {
    Configuration settings = new Configuration(shared.getConf());
    settings.getValByRegex(UNCONDITIONAL_WRITES).keySet().forEach(settings::unset);
    settings.setBoolean("fs.azure.enable.create.blob.idempotency", false);
    return settings;
  }
}
