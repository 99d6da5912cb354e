package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.io.Storage;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The client of hadoop-azure, on either kind of account. */
abstract class AzureIT extends RemoteStorageContract {
  /**
   * What the client calls the account in its requests' paths, if its host is not one of Azure's.
   */
  static final String ACCOUNT = "null";

  static final String KEY = Base64.getEncoder().encodeToString("made-up-key".getBytes(UTF_8));

  /** Adds the settings for a server, and returns its root. Hadoop keeps a client for each root. */
  static String configure(
      int port, String container, boolean hierarchical, Map<String, String> hadoop) {
    hadoop.put("fs.azure.abfs.endpoint", "127.0.0.1:" + port);
    hadoop.put("fs.azure.always.use.https", "false");
    // The default library cannot start without TLS.
    hadoop.put("fs.azure.networking.library", "JDK_HTTP_URL_CONNECTION");
    hadoop.put("fs.azure.account.auth.type", "SharedKey");
    hadoop.put("fs.azure.account.key", KEY);
    hadoop.put("fs.azure.account.hns.enabled", "" + hierarchical);
    hadoop.put("fs.azure.metrics.collection.enabled", "false");
    hadoop.put("fs.azure.io.retry.max.retries", "2");
    hadoop.put("fs.azure.io.retry.min.backoff.interval", "10");
    hadoop.put("fs.azure.io.retry.max.backoff.interval", "20");
    hadoop.put("fs.azure.list.max.results", "7");
    return "abfs://%s@%s.localhost".formatted(container, ACCOUNT);
  }

  @Override
  final boolean tearsHints() {
    return true;
  }

  @Test
  final void aCommitThatIsCleanedAwayBeforeItsLookUpIsInDoubt() {
    loseNextReply(() -> storage.delete(COMMIT));
    assertThatThrownBy(() -> storage.publish(COMMIT, bytes("own"), () -> true))
        .isInstanceOf(Storage.UnknownOutcomeException.class);
  }
}
