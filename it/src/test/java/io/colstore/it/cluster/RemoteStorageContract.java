package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.colstore.it.harness.LocalSpark;
import io.colstore.spark.session.StorageLocations;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.LogHead;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.io.Storage.Outcome;
import io.colstore.store.table.Table;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What must hold on each file system that takes commits. Listings have pages of 7 entries. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class RemoteStorageContract {
  static final String COMMIT = FileKind.COMMIT.name(5);

  private LocalSpark local;
  private String root;
  SparkSession spark;
  String path;
  Storage storage;

  /** Starts the server, adds the settings that its clients need, and returns its root. */
  abstract String startServer(Path scratch, Map<String, String> hadoop) throws Exception;

  abstract void stopServer() throws Exception;

  /** What is to run between the next commit's arrival at the server and the loss of its reply. */
  abstract AtomicReference<Runnable> beforeLoss();

  /** Whether the longest test runs without {@code -Dcolstore.long=true} too. */
  boolean alwaysRunsWorkload() {
    return false;
  }

  /** Whether the client sends no commit to a name that it finds taken. */
  boolean looksBeforeItCommits() {
    return false;
  }

  /** Whether a file that is replaced is empty for a moment. */
  boolean tearsHints() {
    return false;
  }

  final void loseNextReply(Runnable meanwhile) {
    beforeLoss().set(meanwhile);
  }

  @BeforeAll
  final void start() throws Exception {
    Path scratch = LocalSpark.newScratch();
    Map<String, String> hadoop = new HashMap<>();
    root = startServer(scratch, hadoop);
    Map<String, Object> settings = new HashMap<>();
    hadoop.forEach((key, value) -> settings.put("spark.hadoop." + key, value));
    settings.put("spark.sql.extensions", "io.colstore.spark.ColstoreExtensions");
    settings.put("spark.colstore.cache.dir", scratch.toString());
    local = LocalSpark.start(settings);
  }

  @AfterAll
  final void stop() throws Exception {
    if (local != null) {
      local.close();
    }
    stopServer();
  }

  @BeforeEach
  final void enter() {
    spark = local.session().newSession();
    SparkSession.setActiveSession(spark);
    path = root + "/" + UUID.randomUUID();
    storage = StorageLocations.of(path);
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  final void append(long from, long to) {
    spark
        .range(from, to, 1, 1)
        .write()
        .format("colstore")
        .option("deltaRows", 0)
        .mode("append")
        .save(path);
  }

  /** Makes the table {@code default.a} of a catalog at the path, and renames it {@code b}. */
  final void rename() {
    Workload.in(spark, "renames", path);
    spark.sql("CREATE TABLE renames.default.a USING colstore AS SELECT 1L AS id");
    spark.sql("ALTER TABLE renames.default.a RENAME TO default.b");
  }

  /** Mounts a directory in a new mount table, and returns its path there. */
  final String mount(String target) {
    String table = "t" + UUID.randomUUID();
    spark.conf().set("fs.viewfs.mounttable." + table + ".link./mounted", target);
    // The mount shares the client that the test has set up.
    spark.conf().set("fs.viewfs.enable.inner.cache", false);
    return "viewfs://" + table + "/mounted";
  }

  /** An empty table that no background work looks at. */
  final Snapshot create(Table table) {
    spark
        .range(0)
        .write()
        .format("colstore")
        .option("autoMerge", false)
        .save(table.storage().location());
    return table.latest();
  }

  static Snapshot commit(Table table, Snapshot base) {
    return table.begin(base, "TEST").once(UUID.randomUUID().toString(), 0).commit();
  }

  /** Commits, and leaves this JVM with the version that it had seen, as if another process had. */
  final Snapshot commitElsewhere(Snapshot base) {
    return commit(Table.at(StorageLocations.of(mount(path))), base);
  }

  final List<Long> ids() {
    return spark.read().format("colstore").load(path).as(Encoders.LONG()).collectAsList();
  }

  @Test
  final void aTableOfACatalogIsChangedMergedAndDropped() {
    Workload workload = Workload.in(spark, "small", path + "/año 100%20 #1");
    workload.sql("CREATE NAMESPACE small.sales");
    workload.sql(
        "CREATE TABLE %1$st USING colstore TBLPROPERTIES ('deltaRows' = 5) AS SELECT * FROM range(0, 10, 1, 1)");
    workload.sql("INSERT INTO %1$st VALUES (10)");
    workload.sql("DELETE FROM %1$st WHERE id < 8");
    workload.sql("CALL small.system.merge('%1$st', full => true)").collectAsList();
    assertThat(workload.sql("SELECT * FROM %1$st").as(Encoders.LONG()).collectAsList())
        .containsExactlyInAnyOrder(8L, 9L, 10L);
    workload.sql("DROP NAMESPACE small.sales CASCADE");
    assertThat(storage.list("año 100%20 #1")).isEmpty();
  }

  @Test
  final void tablesLiveAndAnswerAsPlainSpark() {
    assumeTrue(alwaysRunsWorkload() || Boolean.getBoolean("colstore.long"), "a long form");
    Workload workload = Workload.in(spark, "remote", path + "/año 100%20 #1");
    workload.create();
    workload.change();
    workload.tidy();
    assertThat(workload.sql("SHOW TABLES IN remote.sales").count()).isGreaterThanOrEqualTo(2);

    workload.sql("DROP NAMESPACE remote.sales CASCADE");
    assertThat(storage.list("año 100%20 #1")).isEmpty();
  }

  @Test
  final void aTableThatIsMadeAgainShowsNoOldRows() {
    append(0, 2);
    assertThat(ids()).containsExactly(0L, 1L);
    spark.sql("DROP TABLE colstore.`" + path + "` PURGE");
    assertThatThrownBy(this::ids).hasMessageContaining("PATH_NOT_FOUND");
    append(7, 9);
    assertThat(ids()).containsExactly(7L, 8L);
  }

  @Test
  final void aStreamCopiesEachRowOnce() throws Exception {
    for (long from : List.of(0L, 2L)) {
      append(from, from + 2);
      spark
          .readStream()
          .format("colstore")
          .load(path)
          .writeStream()
          .format("colstore")
          .option("checkpointLocation", local.scratch().toUri() + "checkpoint")
          .trigger(Trigger.AvailableNow())
          .start(path + "-copy")
          .awaitTermination();
    }
    path += "-copy";
    assertThat(ids()).containsExactlyInAnyOrder(0L, 1L, 2L, 3L);
  }

  @Test
  final void oneOfSeveralWritersGetsEachName() {
    try (var threads = Executors.newFixedThreadPool(3)) {
      for (int version = 0; version < 16; version++) {
        String name = FileKind.COMMIT.name(version);
        List<Outcome> outcomes =
            IntStream.range(0, 3)
                .mapToObj(
                    writer ->
                        CompletableFuture.supplyAsync(
                            () -> storage.publish(name, bytes("by " + writer), () -> true),
                            threads))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        assertThat(outcomes).containsOnlyOnce(Outcome.PUBLISHED);
        assertThat(storage.read(name))
            .isEqualTo(bytes("by " + outcomes.indexOf(Outcome.PUBLISHED)));
      }
    }
    assertThat(storage.list(FileKind.LOG)).filteredOn(entry -> !entry.directory()).hasSize(16);
  }

  @Test
  final void aWriterThatSleptThroughACleanUpIsRefused() {
    Outcome outcome =
        storage.publish(
            COMMIT,
            bytes("late"),
            () -> {
              assertThat(storage.publish(COMMIT, bytes("first"), () -> true))
                  .isEqualTo(Outcome.PUBLISHED);
              storage.delete(COMMIT);
              return true;
            });

    assertThat(outcome).isEqualTo(Outcome.REFUSED);
    assertThat(storage.read(COMMIT)).isNull();
    assertThat(storage.find(COMMIT)).isNull();
    assertThat(storage.list(FileKind.LOG)).allMatch(Storage.Entry::directory);
    Table.at(storage).drop();
    assertThat(storage.find("")).isNull();
  }

  @Test
  final void aWriterThatSleptThroughADropIsRefused() {
    append(0, 1);
    Outcome outcome =
        storage.publish(
            FileKind.COMMIT.name(1),
            bytes("late"),
            () -> {
              Table.at(storage).drop();
              return true;
            });

    assertThat(outcome).isEqualTo(Outcome.REFUSED);
    assertThat(Table.at(storage).find()).isNull();
  }

  @Test
  final void aCommitThatTheDropOfItsTableOvertakesLeavesNothing() {
    Table table = Table.at(storage);
    Snapshot created = create(table);
    String name = FileKind.COMMIT.name(created.version() + 1);
    var head = new Storage.Hint(LogHead.NAME, storage.read(LogHead.NAME), bytes("late"));
    Outcome outcome =
        storage.publish(
            name,
            bytes("late"),
            () -> {
              table.drop();
              create(table);
              return true;
            },
            head);
    assertThat(outcome).isEqualTo(Outcome.REFUSED);
    assertThat(storage.read(name)).isNull();
    assertThat(LogHead.read(storage)).isEqualTo(created.version());
  }

  @Test
  final void theCommitsOfOthersAreSeenAndSoIsTheirLoss() {
    Table table = Table.at(storage);
    Snapshot created = create(table);
    commitElsewhere(created);
    Snapshot own = commit(table, created);
    assertThat(own.version()).isEqualTo(created.version() + 2);
    Snapshot other = commitElsewhere(own);
    assertThat(table.latest()).isEqualTo(other);
    String lost = FileKind.COMMIT.name(commitElsewhere(other).version());
    storage.delete(lost);
    assertThatThrownBy(table::latest)
        .isInstanceOf(DamagedFileException.class)
        .hasMessageContaining(lost);
  }

  @Test
  final void aBatchIsNotSkippedForWhatADroppedTableHad() {
    Table table = Table.at(storage);
    Snapshot old = table.begin(create(table), "TEST").once("stream", 0).commit();
    Table.at(StorageLocations.of(mount(path))).drop();
    assertThatThrownBy(() -> table.begin(old, "TEST").once("stream", 0).commit())
        .isInstanceOf(ColstoreException.class);
    assertThat(table.find()).isNull();
  }

  @Test
  final void aCommitWhoseReplyWasLostLandsOnceAndKeepsItsFiles() {
    append(0, 2);
    loseNextReply(() -> {});
    append(2, 4);

    assertThat(beforeLoss()).hasNullValue();
    assertThat(ids()).containsExactlyInAnyOrder(0L, 1L, 2L, 3L);
  }

  @Test
  final void aLostReplyDoesNotMakeAnothersCommitOurOwn() {
    storage.publish(COMMIT, bytes("first"), () -> true);
    loseNextReply(() -> {});
    Outcome outcome;
    try {
      outcome = storage.publish(COMMIT, bytes("second"), () -> true);
    } catch (UncheckedIOException e) {
      assertThat(e).isNotInstanceOf(Storage.UnknownOutcomeException.class);
      outcome = Outcome.REFUSED;
    }
    assertThat(beforeLoss().getAndSet(null) != null).isEqualTo(looksBeforeItCommits());
    assertThat(outcome).isEqualTo(Outcome.REFUSED);
    assertThat(storage.read(COMMIT)).isEqualTo(bytes("first"));
  }

  @Test
  final void aHintIsReadWholeWhileItIsReplaced() {
    String head = FileKind.LOG + "/head";
    storage.hint(head, bytes("10"));
    var writer =
        CompletableFuture.runAsync(
            () -> IntStream.range(11, 25).forEach(i -> storage.hint(head, bytes("" + i))));
    while (!writer.isDone()) {
      byte[] found = storage.read(head);
      assertThat(found == null ? 0 : found.length).isIn(tearsHints() ? List.of(0, 2) : List.of(2));
    }
    assertThat(storage.read(head)).isEqualTo(bytes("24"));
  }

  @Test
  final void aFileThatIsDeletedUnderItsReaderIsMissing() {
    try (Storage.Output out = storage.create("file")) {
      out.write(new byte[2 << 20], 0, 2 << 20);
      out.finish();
    }
    try (Storage.Blob blob = storage.open("file")) {
      storage.delete("file");
      assertThatThrownBy(() -> blob.slice(1 << 20, 10)).isInstanceOf(DamagedFileException.class);
    }
  }

  @Test
  final void anUnfinishedFileLeavesNothingAndAFileIsNoTable() {
    Stream.of("kept", "unfinished")
        .forEach(
            name -> {
              try (Storage.Output out = storage.create(name)) {
                out.write(new byte[10], 0, 10);
                if (name.equals("kept")) {
                  out.finish();
                }
              }
            });
    assertThat(storage.list("")).extracting(Storage.Entry::name).containsExactly("kept");

    path += "/kept";
    assertThatThrownBy(this::ids).hasMessageContaining("it is a file");
    assertThatThrownBy(() -> append(0, 1)).hasMessageContaining("it is a file");
  }
}
