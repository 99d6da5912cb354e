package io.colstore.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** An account with a hierarchical namespace, on a stub of the protocol: Azurite has none. */
class AzureDataLakeIT extends AzureIT {
  private DataLakeStub server;

  @Override
  String startServer(Path scratch, Map<String, String> hadoop) throws IOException {
    server = new DataLakeStub();
    return configure(server.port(), DataLakeStub.CONTAINER, true, hadoop);
  }

  @Override
  void stopServer() {
    server.close();
  }

  @Override
  AtomicReference<Runnable> beforeLoss() {
    return server.beforeLoss;
  }

  @Test
  void aTableIsRenamed() {
    rename();
    path += "/default/b";
    assertThat(ids()).containsExactly(1L);
  }
}
