package io.colstore.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.session.StorageLocations;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.junit.jupiter.api.Test;

class HdfsIT extends RemoteStorageContract {
  private static final AtomicReference<Runnable> BEFORE_LOSS = new AtomicReference<>();

  /** HDFS's client, which can lose the reply to a rename. */
  public static final class Lossy extends DistributedFileSystem {
    @Override
    public boolean rename(Path from, Path to) throws IOException {
      boolean renamed = super.rename(from, to);
      Runnable meanwhile = to.getName().endsWith(".commit") ? BEFORE_LOSS.getAndSet(null) : null;
      if (meanwhile != null) {
        meanwhile.run();
        throw new SocketTimeoutException("no reply");
      }
      return renamed;
    }
  }

  private AutoCloseable cluster;

  /** By reflection, so that a build without the profile compiles this and downloads nothing. */
  @Override
  String startServer(java.nio.file.Path scratch, Map<String, String> hadoop) throws Exception {
    Configuration server = new Configuration();
    server.set("hdfs.minidfs.basedir", scratch.resolve("hdfs").toString());
    server.setInt("dfs.ls.limit", 7);
    Object builder =
        Class.forName("org.apache.hadoop.hdfs.MiniDFSCluster$Builder")
            .getConstructor(Configuration.class)
            .newInstance(server);
    cluster = (AutoCloseable) MethodUtils.invokeMethod(builder, "build");
    FileSystem.closeAll();
    hadoop.put("fs.hdfs.impl", Lossy.class.getName());
    hadoop.put("dfs.replication", "1");
    hadoop.put("dfs.blocksize", "1m");
    return MethodUtils.invokeMethod(cluster, "getURI").toString();
  }

  @Override
  void stopServer() throws Exception {
    cluster.close();
  }

  @Override
  boolean alwaysRunsWorkload() {
    return true;
  }

  @Override
  AtomicReference<Runnable> beforeLoss() {
    return BEFORE_LOSS;
  }

  @Test
  void aCommitThatIsCleanedAwayBeforeItsLookUpIsInDoubt() {
    loseNextReply(() -> storage.delete(COMMIT));
    assertThatThrownBy(() -> storage.publish(COMMIT, bytes("own"), () -> true))
        .isInstanceOf(Storage.UnknownOutcomeException.class);
  }

  @Test
  void everyBlockIsSyncedToDisk() throws Exception {
    byte[] fourBlocks = new byte[7 << 19];
    long before = syncs();
    try (Storage.Output out = storage.create("file")) {
      out.write(fourBlocks, 0, fourBlocks.length);
      out.finish();
    }
    assertThat(syncs()).isGreaterThanOrEqualTo(before + 4);
    storage.publish(COMMIT, fourBlocks, () -> true);
    assertThat(syncs()).isGreaterThanOrEqualTo(before + 8);
    storage.hint("head", bytes("5"));
    assertThat(syncs()).isGreaterThanOrEqualTo(before + 9);
  }

  private long syncs() throws Exception {
    Object node = ((List<?>) MethodUtils.invokeMethod(cluster, "getDataNodes")).getFirst();
    Object metrics = MethodUtils.invokeMethod(node, "getMetrics");
    return ((MutableCounterLong) FieldUtils.readField(metrics, "fsyncCount", true)).value();
  }

  @Test
  void aPathWithNoSchemeIsOnTheDefaultFileSystem() {
    append(0, 1);
    Path whole = new Path(path);
    spark.conf().set("fs.defaultFS", whole.getParent().toString());
    path = "/" + whole.getName();
    append(1, 2);

    assertThat(ids()).containsExactlyInAnyOrder(0L, 1L);
  }

  @Test
  void aMountOfViewfsIsWrittenUnderItsOwnName() {
    String target = path;
    path = mount(target);
    rename();
    assertThat(StorageLocations.of(path).location()).isEqualTo(path);
    spark.sql("INSERT INTO renames.default.b VALUES (2)");
    path = target + "/default/b";
    assertThat(ids()).containsExactlyInAnyOrder(1L, 2L);
  }

  @Test
  void aTableIsRenamed() {
    rename();
    path += "/default/b";
    assertThat(ids()).containsExactly(1L);
  }
}
