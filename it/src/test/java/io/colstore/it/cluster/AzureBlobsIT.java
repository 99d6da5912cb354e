package io.colstore.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.io.FileKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** An account with no hierarchical namespace, on the emulator Azurite. */
class AzureBlobsIT extends AzureIT {
  private Daemon azurite;
  private FaultyProxy proxy;

  @Override
  String startServer(Path scratch, Map<String, String> hadoop) throws Exception {
    String program =
        Daemon.installed("npm-env", "azurite@3.35.0").resolve("azurite-blob").toString();
    azurite =
        new Daemon(
            scratch.resolve("azurite.log"),
            Map.of("AZURITE_ACCOUNTS", ACCOUNT + ":" + KEY),
            List.of(
                program,
                "--blobHost",
                "127.0.0.1",
                "--blobPort",
                "0",
                "--inMemoryPersistence",
                "--disableTelemetry",
                "--skipApiVersionCheck",
                "--silent"));
    int port = Integer.parseInt(azurite.await("listens on http://127.0.0.1:(\\d+)\\s").group(1));
    proxy = new FaultyProxy(port, "\\.commit\\?comp=blocklist");
    hadoop.put("fs.azure.createRemoteFileSystemDuringInitialization", "true");
    return configure(proxy.port(), "blobs", false, hadoop);
  }

  @Override
  void stopServer() throws IOException {
    proxy.close();
    azurite.close();
  }

  @Override
  AtomicReference<Runnable> beforeLoss() {
    return proxy.beforeLoss;
  }

  @Override
  boolean looksBeforeItCommits() {
    return true;
  }

  @AfterEach
  void endFaults() {
    proxy.dropsCommits = false;
    proxy.ignoresConditions = false;
  }

  @Test
  void aNameIsOnlyEverCreatedOnConditionThatItIsFree() {
    proxy.clear();
    storage.publish(COMMIT, bytes("own"), () -> true);
    assertThat(proxy.requests())
        .filteredOn(head -> head.matches("(?s)PUT \\S+\\.commit(\\?timeout=\\d+)? .*"))
        .isNotEmpty()
        .allMatch(head -> head.contains("If-None-Match: *"));
  }

  @Test
  void theReservationOfAWriterThatFailedBlocksNobody() {
    append(0, 1);
    proxy.dropsCommits = true;
    assertThatThrownBy(() -> append(1, 2)).hasStackTraceContaining("may or may not");
    assertThat(storage.list(FileKind.DATA)).hasSize(2);
    assertThat(ids()).containsExactly(0L);
    proxy.dropsCommits = false;
    append(2, 3);
    assertThat(ids()).containsExactlyInAnyOrder(0L, 2L);
  }

  @Test
  void aServerThatIgnoresTheConditionIsRefused() {
    spark.conf().set("fs.abfs.impl.disable.cache", true);
    proxy.ignoresConditions = true;
    assertThatThrownBy(() -> append(0, 1)).hasStackTraceContaining("in spite of If-Match");
  }
}
