package io.colstore.it.cluster;

import static org.apache.commons.lang3.reflect.FieldUtils.readField;
import static org.apache.commons.lang3.reflect.MethodUtils.invokeMethod;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.io.Storage;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The client of hadoop-gcp, on a stub of the protocol. */
class GoogleCloudIT extends RemoteStorageContract {
  private static final String ROOT = "gs://" + GoogleCloudStub.BUCKET;
  private static final String REPACKAGED = "com.google.cloud.hadoop.repackaged.ossgcs.";

  private GoogleCloudStub server;

  /**
   * The client has no setting for its server's address. So Hadoop's shared one is made here, which
   * sends nothing, and is pointed at the stub before its first use.
   */
  @Override
  String startServer(Path scratch, Map<String, String> hadoop) throws Exception {
    server = new GoogleCloudStub();
    hadoop.put("fs.gs.project.id", "made-up-project");
    hadoop.put("fs.gs.auth.type", "USER_CREDENTIALS");
    hadoop.put("fs.gs.auth.client.id", "made-up-id");
    hadoop.put("fs.gs.auth.client.secret", "made-up-secret");
    hadoop.put("fs.gs.auth.refresh.token", "made-up-token");
    // Any other client would fail here, before its first request to Google.
    hadoop.put("fs.gs.token.server.url", "http://127.0.0.1:" + server.port() + "/token");
    Configuration settings = new Configuration();
    hadoop.forEach(settings::set);
    Object client =
        readField(
            readField(FileSystem.get(URI.create(ROOT), settings), "gcsFs", true), "gcs", true);
    Object options =
        invokeMethod(invokeMethod(readField(client, "storage", true), "getOptions"), "toBuilder");
    invokeMethod(options, "setHost", "http://127.0.0.1:" + server.port());
    invokeMethod(
        options,
        "setCredentials",
        Class.forName(REPACKAGED + "com.google.cloud.NoCredentials")
            .getMethod("getInstance")
            .invoke(null));
    FieldUtils.writeField(
        client, "storage", invokeMethod(invokeMethod(options, "build"), "getService"), true);
    return ROOT;
  }

  @Override
  void stopServer() {
    server.close();
  }

  @Override
  AtomicReference<Runnable> beforeLoss() {
    return server.beforeLoss;
  }

  @Override
  boolean looksBeforeItCommits() {
    return true;
  }

  @AfterEach
  void endFaults() {
    server.failsInBatches = null;
  }

  @Test
  void aFailedLookUpIsNotTakenForAMissingFile() {
    server.failsInBatches = ".commit";
    assertThat(storage.publish(COMMIT, bytes("own"), () -> true))
        .isEqualTo(Storage.Outcome.PUBLISHED);
    assertThat(storage.find(COMMIT)).isNotNull();
    storage.hint("other.commit", bytes("own"));
    assertThatThrownBy(() -> storage.delete("other.commit")).hasMessageContaining("still there");
  }
}
