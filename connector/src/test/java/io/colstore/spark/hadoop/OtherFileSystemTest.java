package io.colstore.spark.hadoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file system that is neither HDFS nor S3. Those two are tested on servers, in the module it. */
class OtherFileSystemTest extends SparkTest {
  private static final String KEY = "fs.guarded.Secret.key";
  private static final String SECRET = "open-sesame";

  /** The local disk as {@code guarded://}, for those who know the secret. */
  public static final class Guarded extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("guarded:///");
    }

    @Override
    public void initialize(URI uri, Configuration configuration) throws IOException {
      if (!SECRET.equals(configuration.get(KEY))) {
        throw new IOException("access denied");
      }
      super.initialize(uri, configuration);
    }
  }

  @TempDir Path cache;
  private String remote;

  @BeforeEach
  void register() {
    spark.conf().set("fs.guarded.impl", Guarded.class.getName());
    // So each task connects anew, with the settings that it was sent.
    spark.conf().set("fs.guarded.impl.disable.cache", true);
    spark.conf().set("spark.colstore.cache.dir", cache.toString());
    remote = "guarded://" + path;
  }

  @Test
  void isReadThroughTheCacheWithTheSettingsOfTheSessionOrTheReader() {
    write("SELECT id, id % 7 AS n FROM range(100000)").save(path);
    assertRefused(() -> read().load(remote), "access denied", path);

    var table = read().option(KEY, SECRET).load(remote);
    assertThat(jobs(() -> assertThat(table.collectAsList()).hasSize(100_000))).isPositive();
    assertThat(table.queryExecution().toString()).contains(path).doesNotContain(SECRET);
    assertThat(cache).isDirectoryRecursivelyContaining("glob:**-of-*");

    spark.conf().set(KEY, SECRET);
    assertSameData(load().groupBy("n").sum("id"), read().load(remote).groupBy("n").sum("id"));
  }

  @Test
  void verifyChecksTheRemoteFileAndNotItsCopy() throws IOException {
    spark.conf().set(KEY, SECRET);
    write("SELECT id FROM range(100000)").save(path);
    assertThat(read().load(remote).collectAsList()).hasSize(100_000);
    Table table = Table.at(StorageLocations.of(remote));
    assertThat(table.verify()).isEmpty();

    Path segment = files().getLast();
    byte[] bytes = Files.readAllBytes(segment);
    bytes[bytes.length / 2]++;
    Files.write(segment, bytes);
    assertThat(table.verify()).isNotEmpty();
  }

  @Test
  void aReadOrWriteByNameRefusesAnOptionThatTheTableLacks() {
    write("SELECT 1L AS id").save(path);
    spark.conf().set(KEY, SECRET);
    sql("CREATE TABLE t USING colstore LOCATION '" + remote + "'");

    assertThat(read().option(KEY, SECRET).table("t").count()).isOne();
    assertRefused(() -> read().option(KEY, "other").table("t").count(), KEY, "by its name");
    assertRefused(
        () -> write("SELECT 2L AS id").option(KEY, "other").mode("append").saveAsTable("t"), KEY);
    assertRefused(
        () -> write("SELECT 2L AS id").option(KEY, "other").mode("overwrite").saveAsTable("t"),
        KEY);
  }

  @Test
  void isNotWrittenTo() {
    spark.conf().set(KEY, SECRET);
    Runnable append = () -> write("SELECT id FROM range(100000)").mode("append").save(remote);
    assertThat(jobs(() -> assertRefused(append, "guarded://", "no atomic create"))).isZero();

    write("SELECT 1L AS id").save(path);
    assertRefused(append, "no atomic create");
    sql("CREATE TABLE t USING colstore LOCATION '" + remote + "'");
    assertRefused(() -> sql("DELETE FROM t WHERE id = 1"), "no atomic create");
  }

  @Test
  void aMountOfViewfsIsWrittenOnlyIfItsTargetCanBe() {
    spark.conf().set(KEY, SECRET);
    spark.conf().set("fs.viewfs.impl.disable.cache", true);
    spark.conf().set("fs.viewfs.mounttable.all.link./disk", "file://" + path);
    spark.conf().set("fs.viewfs.mounttable.all.link./other", remote);
    write("SELECT 1L AS id").save("viewfs://all/disk/t");
    assertThat(read().load(path + "/t").count()).isOne();
    assertThat(read().load("viewfs://all/other/t").count()).isOne();
    assertRefused(
        () -> write("SELECT 2L AS id").mode("append").save("viewfs://all/other/t"),
        "guarded:// has no atomic create");
    assertRefused(
        () -> write("SELECT 2L AS id").save("viewfs://all/unmounted/t"),
        "viewfs://all/unmounted/t",
        "mount table");
  }

  @Test
  void aWriteKeepsTheLetterCaseOfAnOptionForHadoop() {
    write("SELECT 1L AS id").save(path);
    assertRefused(
        () -> write("SELECT 2L AS id").option(KEY, SECRET).mode("append").save(remote),
        "no atomic create");
    var stream =
        spark
            .readStream()
            .format("colstore")
            .load(path)
            .writeStream()
            .format("colstore")
            .option(KEY, SECRET)
            .option("checkpointLocation", cache.resolve("checkpoint").toString())
            .trigger(Trigger.AvailableNow());
    assertThatThrownBy(() -> stream.start(remote).awaitTermination())
        .hasMessageContaining("no atomic create");
  }

  @Test
  void aTaskIsSentOnlyTheSettingsThatAreNoDefaults() {
    spark.conf().set(KEY, SECRET);
    assertThat(SerializationUtils.serialize(StorageLocations.of(remote)).length).isLessThan(5000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"guarded://me:open-sesame@host/t", "guarded://me:a/open-sesame@host/t"})
  void aPasswordInAPathIsRefusedAndNotRepeated(String given) {
    assertThatThrownBy(() -> read().load(given))
        .hasMessageContaining("password")
        .satisfies(e -> assertThat(e.toString() + e.getCause()).doesNotContain(SECRET));
  }

  @Test
  void noCredentialIsStoredWithATable() throws IOException {
    sql(
        "CREATE TABLE t (id BIGINT) USING colstore LOCATION '%s' TBLPROPERTIES ('%s' = '%s')"
            .formatted(path, KEY, SECRET));
    write("SELECT 1L AS id").option(KEY, SECRET).mode("overwrite").save(path);

    assertThat(files()).isNotEmpty();
    for (Path file : files()) {
      assertThat(Files.readString(file, StandardCharsets.ISO_8859_1)).doesNotContain(SECRET);
    }
  }

  @Test
  void badSettingsOfTheCacheAreNamed() {
    spark.conf().set("spark.colstore.cache.limit", "plenty");
    assertRefused(() -> read().load(remote), "spark.colstore.cache.limit", "plenty");
    spark.conf().set("spark.colstore.cache.dir", "hdfs://host/cache");
    assertRefused(() -> read().load(remote), "spark.colstore.cache.dir", "local disk");
  }
}
