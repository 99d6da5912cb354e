package io.colstore.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.format.log.LogHead;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class S3IT extends RemoteStorageContract {
  private S3Server server;
  private FaultyProxy proxy;

  @Override
  String startServer(Path scratch, Map<String, String> hadoop) throws Exception {
    server = new S3Server(scratch);
    proxy = new FaultyProxy(server.port(), "\\.commit ");
    hadoop.putAll(S3Server.settings(proxy.port()));
    hadoop.putAll(S3Server.CREDENTIALS);
    hadoop.put("fs.s3a.paging.maximum", "7");
    hadoop.put("fs.s3a.attempts.maximum", "1");
    hadoop.put("fs.s3a.retry.limit", "1");
    hadoop.put("fs.s3a.retry.interval", "10ms");
    return S3Server.BUCKET;
  }

  @Override
  void stopServer() throws IOException {
    proxy.close();
    server.close();
  }

  @Override
  boolean alwaysRunsWorkload() {
    return true;
  }

  @Override
  AtomicReference<Runnable> beforeLoss() {
    return proxy.beforeLoss;
  }

  @AfterEach
  void endFaults() {
    proxy.dropsCommits = false;
    proxy.ignoresConditions = false;
  }

  @Test
  void aCommitThatIsCleanedAwayBeforeItsLookUpIsStillKnown() {
    loseNextReply(() -> storage.delete(COMMIT));

    assertThat(storage.publish(COMMIT, bytes("own"), () -> true))
        .isEqualTo(Storage.Outcome.PUBLISHED);
    assertThat(storage.read(COMMIT)).isNull();
  }

  @Test
  void aCommitThatMayYetArriveKeepsItsFiles() {
    append(0, 1);
    proxy.dropsCommits = true;

    assertThatThrownBy(() -> append(1, 2)).hasStackTraceContaining("may or may not");
    assertThat(storage.list(FileKind.DATA)).hasSize(2);
    proxy.dropsCommits = false;
    append(2, 3);
    assertThat(ids()).containsExactlyInAnyOrder(0L, 2L);
  }

  @Test
  void aServerOrAClientWithNoConditionalPutIsRefused() {
    spark.conf().set("fs.s3a.impl.disable.cache", true);
    proxy.ignoresConditions = true;
    assertThatThrownBy(() -> append(0, 1)).hasStackTraceContaining("in spite of If-None-Match");

    spark.conf().set("fs.s3a.create.conditional.enabled", false);
    assertThatThrownBy(() -> append(0, 1)).hasMessageContaining("no atomic create");
  }

  @Test
  void aSecondReadAsksForNoSegment() throws IOException {
    append(0, 100_000);
    long written = server.requests(".seg");
    assertThat(ids()).hasSize(100_000);
    long read = server.requests(".seg");
    assertThat(ids()).hasSize(100_000);

    assertThat(server.requests(".seg")).isEqualTo(read).isGreaterThan(written);
  }

  @Test
  void aCommitWaitsOutAPutThatIsInFlight() {
    proxy.clear();
    proxy.conflict.set(Duration.ofMillis(1500));
    assertThat(storage.publish(COMMIT, bytes("own"), () -> true))
        .isEqualTo(Storage.Outcome.PUBLISHED);
    assertThat(requests("PUT", ".commit")).hasSizeGreaterThan(1);
    assertThat(storage.read(COMMIT)).isEqualTo(bytes("own"));
  }

  @Test
  void onlyWhatIsReadIsAskedFor() {
    try (Storage.Output out = storage.create("file")) {
      out.write(new byte[4 << 20], 0, 4 << 20);
      out.finish();
    }
    proxy.clear();
    assertThat(storage.read("file", 24)).hasSize(24);
    try (Storage.Blob blob = storage.open("file")) {
      blob.slice(1 << 20, 100_000);
    }
    long asked = 0;
    for (String request : requests("GET", "/file")) {
      Matcher range = Pattern.compile("(?i)Range: bytes=(\\d+)-(\\d+)").matcher(request);
      assertThat(range.find()).as(request).isTrue();
      asked += Long.parseLong(range.group(2)) - Long.parseLong(range.group(1)) + 1;
    }
    assertThat(asked).isBetween(100_000L, 500_000L);
  }

  @Test
  void aWriteIsEncryptedAsItAsksWhateverUsedTheBucketBefore() {
    append(0, 1);
    proxy.clear();
    spark
        .range(1, 2)
        .write()
        .format("colstore")
        .option("fs.s3a.encryption.algorithm", "SSE-KMS")
        .option("fs.s3a.encryption.key", "made-up-key")
        .mode("append")
        .save(path);
    for (String file : List.of(".seg", ".commit")) {
      assertThat(requests("PUT", file)).isNotEmpty().allMatch(put -> put.contains("made-up-key"));
    }
    proxy.clear();
    append(2, 3);
    assertThat(requests("PUT", ".seg")).isNotEmpty().noneMatch(put -> put.contains("made-up-key"));
  }

  private List<String> requests(String method, String suffix) {
    return proxy.requests().stream()
        .filter(head -> head.startsWith(method + " ") && head.contains(suffix + " HTTP/"))
        .toList();
  }

  @Test
  void anUnchangedVersionIsFoundInTwoRequestsAndACommitTakesFour() {
    Table table = Table.at(storage);
    Snapshot created = create(table);
    assertThat(requestsOf(() -> assertThat(table.latest()).isEqualTo(created))).hasSize(2);
    assertThat(requestsOf(() -> commit(table, created))).hasSize(4);
    assertThat(
            requestsOf(() -> assertThat(table.latest().version()).isEqualTo(created.version() + 1)))
        .hasSize(2);
  }

  @Test
  void spentIntentsAreRemovedTogether() throws IOException {
    Table table = Table.at(storage);
    commit(table, commit(table, create(table)));
    var staged = new org.apache.hadoop.fs.Path(path, "_log/staged");
    var client = staged.getFileSystem(spark.sessionState().newHadoopConf());
    long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
    while (client.exists(staged) && System.nanoTime() < deadline) {
      LockSupport.parkNanos(200_000_000);
    }
    assertThat(client.exists(staged)).isFalse();
  }

  /** Release 1 writes the head without the id, and under SSE-KMS no ETag tells the content. */
  @Test
  void aHeadThatIsNotAsExpectedIsStillReadAndRewritten() {
    Table table = Table.at(storage);
    Snapshot created = create(table);
    storage.hint(LogHead.NAME, storage.read(LogHead.NAME, 12));
    assertThat(requestsOf(table::latest)).hasSize(2);
    Snapshot next = commit(table, created);
    assertThat(LogHead.read(storage)).isEqualTo(next.version());
    assertThat(requestsOf(() -> commit(table, next))).hasSize(4);
  }

  /** Those about the table. The removal of spent intents, which no caller waits for, is not one. */
  private List<String> requestsOf(Runnable work) {
    proxy.clear();
    work.run();
    return proxy.requests().stream()
        .map(head -> head.lines().findFirst().orElseThrow())
        .filter(line -> !line.matches("POST \\S*\\?delete .*|DELETE \\S*/staged/.*"))
        .toList();
  }

  @Test
  void aMountOfViewfsCommitsWithConditionalPuts() {
    String target = path;
    path = mount(target) + "/t";
    proxy.clear();
    append(0, 2);
    assertThat(requests("PUT", ".commit"))
        .isNotEmpty()
        .allMatch(put -> put.contains("If-None-Match"));
    path = target + "/t";
    assertThat(ids()).containsExactly(0L, 1L);
  }

  @Test
  void aTableIsNotRenamed() {
    assertThatThrownBy(this::rename).hasMessageContaining("cannot rename a directory in one step");
    assertThat(spark.table("renames.default.a").count()).isOne();
  }
}
