package io.colstore.spark.write.maintenance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.hadoop.HadoopStorage;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.io.Storage;
import io.colstore.store.io.cache.SegmentCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheCleanupTest extends SparkTest {
  @Test
  void dropsTheCopiesOfDeletedFilesAndNamesAMachineThatItMissed(
      @TempDir Path table, @TempDir Path disk) throws IOException {
    SegmentCache cache = new SegmentCache(disk.toString(), SegmentCache.DEFAULT_LIMIT);
    Storage storage =
        new HadoopStorage(new org.apache.hadoop.fs.Path(table.toUri()), new Configuration(), cache);
    Path file =
        Files.writeString(Files.createDirectory(table.resolve("data")).resolve("old"), "text");
    try (Storage.Blob blob = storage.open("data/old")) {
      assertThat(blob.slice(0, 4).byteSize()).isEqualTo(4);
    }
    Files.delete(file);
    try (Storage.Blob copy = storage.open("data/old")) {
      assertThat(copy).isNotNull();
    }
    String host = spark.sparkContext().env().blockManager().blockManagerId().host();

    CacheCleanup.run(spark.sparkContext(), storage, cache, Set.of(host));

    assertThat(storage.open("data/old")).isNull();
    assertThatThrownBy(
            () ->
                CacheCleanup.run(
                    spark.sparkContext(), storage, cache, Set.of(host, "absent.invalid")))
        .hasMessageContaining("but [absent.invalid] took no task");
  }
}
