package io.colstore.spark.hadoop;

import io.colstore.spark.shim.OptionalClasses;
import java.io.IOException;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** What is behind a client of Hadoop, as far as that decides how to use it. */
enum Service {
  HDFS,
  S3,
  GOOGLE_CLOUD,
  /** An account of Azure with a hierarchical namespace. */
  AZURE_DATA_LAKE,
  /** One without. */
  AZURE_BLOBS,
  /** What lies above the mount points of {@code viewfs}, or in a mount with several targets. */
  MOUNT_TABLE,
  OTHER;

  static Service of(FileSystem client) throws IOException {
    if (client instanceof DistributedFileSystem) {
      return HDFS;
    }
    if (OptionalClasses.isA(client, "org.apache.hadoop.fs.s3a.S3AFileSystem")) {
      return S3;
    }
    if (OptionalClasses.isA(client, "org.apache.hadoop.fs.gs.GoogleHadoopFileSystem")) {
      return GOOGLE_CLOUD;
    }
    if (OptionalClasses.isA(client, "org.apache.hadoop.fs.azurebfs.AzureBlobFileSystem")) {
      // The client has this capability exactly where the server renames.
      return client.hasPathCapability(
              new Path("/"), CommonPathCapabilities.ETAGS_PRESERVED_IN_RENAME)
          ? AZURE_DATA_LAKE
          : AZURE_BLOBS;
    }
    return client instanceof ViewFileSystem ? MOUNT_TABLE : OTHER;
  }
}
