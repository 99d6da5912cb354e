package io.colstore.it.cluster;

import static org.apache.commons.lang3.reflect.ConstructorUtils.invokeConstructor;
import static org.apache.commons.lang3.reflect.MethodUtils.invokeMethod;
import static org.apache.commons.lang3.reflect.MethodUtils.invokeStaticMethod;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.hadoop.HadoopStorage;
import io.colstore.store.io.Storage;
import io.colstore.store.io.cache.SegmentCache;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.server.namenode.ha.ObserverReadProxyProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** HDFS with an observer name node, which answers reads and learns of changes a moment late. */
class ObserverIT {
  /** By reflection, so that a build without the profile compiles this and downloads nothing. */
  @Test
  void aReaderSeesAtOnceWhatAnotherClientPublished(@TempDir java.nio.file.Path scratch)
      throws Exception {
    Configuration settings = new Configuration();
    settings.set("hdfs.minidfs.basedir", scratch.toString());
    settings.setInt("dfs.replication", 1);
    settings.setBoolean("dfs.namenode.state.context.enabled", true);
    settings.setBoolean("dfs.ha.tail-edits.in-progress", true);
    settings.set("dfs.ha.tail-edits.period", "500ms");
    Object builder = invokeConstructor(hdfs("MiniDFSCluster$Builder"), new Configuration(settings));
    invokeMethod(
        builder, "nnTopology", invokeStaticMethod(hdfs("MiniDFSNNTopology"), "simpleHATopology"));
    try (AutoCloseable cluster = (AutoCloseable) invokeMethod(builder, "build")) {
      invokeMethod(cluster, "transitionToActive", 0);
      invokeMethod(cluster, "transitionToObserver", 1);
      List<String> nodes = List.of("0", "1");
      for (String node : nodes) {
        Object port = invokeMethod(cluster, "getNameNodePort", Integer.parseInt(node));
        settings.set("dfs.namenode.rpc-address.ha." + node, "127.0.0.1:" + port);
      }
      settings.set("dfs.nameservices", "ha");
      settings.set("dfs.ha.namenodes.ha", String.join(",", nodes));
      settings.set(
          "dfs.client.failover.proxy.provider.ha", ObserverReadProxyProvider.class.getName());
      settings.setBoolean("fs.hdfs.impl.disable.cache", true);
      SegmentCache cache = new SegmentCache(scratch.toString(), 0);
      Path table = new Path("hdfs://ha/table");
      check(new HadoopStorage(table, settings, cache), new HadoopStorage(table, settings, cache));
    }
  }

  private static Class<?> hdfs(String name) throws ClassNotFoundException {
    return Class.forName("org.apache.hadoop.hdfs." + name);
  }

  private static void check(Storage writer, Storage reader) {
    List<Predicate<String>> looks =
        List.of(
            name -> reader.read(name) != null,
            name -> reader.find(name) != null,
            name -> reader.list("").stream().anyMatch(file -> file.name().equals(name)));
    for (int round = 0; round < 6; round++) {
      String name = "file" + round;
      writer.publish(name, new byte[1], () -> true);
      assertThat(name).matches(looks.get(round % looks.size()));
    }
  }
}
