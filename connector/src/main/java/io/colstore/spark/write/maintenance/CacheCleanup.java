package io.colstore.spark.write.maintenance;

import io.colstore.spark.shim.ClusterInternals;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.io.cache.SegmentCache;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockManagerId;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * Removes the cached copies of a remote table's deleted files, on every machine of the application.
 */
public final class CacheCleanup {
  /** Spark runs a task elsewhere if the machine that it prefers stays busy. */
  private static final int ATTEMPTS = 5;

  /** Returns the machine that it has cleaned. */
  private record Task(SegmentCache cache, String directory, List<String> files)
      implements Function<String, String> {
    @Override
    public String call(String preferred) {
      cache.keepOnly(directory, files);
      return ClusterInternals.thisHost();
    }
  }

  private CacheCleanup() {}

  /** Does nothing for a table that is read without the cache. */
  public static void run(Storage storage) {
    if (storage.isRemote()) {
      SparkSession session = SparkSession.active();
      String directory =
          session.conf().get("spark.colstore.cache.dir", "").strip().replaceFirst("^file:", "");
      run(
          session.sparkContext(),
          storage,
          new SegmentCache(directory.isEmpty() ? null : directory, SegmentCache.DEFAULT_LIMIT),
          executorHosts(session.sparkContext()));
    }
  }

  static void run(SparkContext context, Storage storage, SegmentCache cache, Set<String> hosts) {
    Task task =
        new Task(
            cache,
            new Path(storage.location(), FileKind.DATA).toString(),
            storage.list(FileKind.DATA).stream().map(Storage.Entry::name).toList());
    cache.keepOnly(task.directory, task.files);
    Set<String> left = new TreeSet<>(hosts);
    for (int attempt = 0; attempt < ATTEMPTS && !left.isEmpty(); attempt++) {
      List<Tuple2<String, Seq<String>>> places =
          left.stream()
              .map(host -> new Tuple2<>(host, CollectionConverters.asScala(List.of(host)).toSeq()))
              .toList();
      ClassTag<String> text = ClassTag.apply(String.class);
      context
          .makeRDD(CollectionConverters.asScala(places).toSeq(), text)
          .toJavaRDD()
          .map(task)
          .collect()
          .forEach(left::remove);
    }
    if (!left.isEmpty()) {
      throw new ColstoreException(
          "The table %s was vacuumed, but %s took no task, so its deleted files may still be cached there. Vacuum it again when they are less busy."
              .formatted(storage.location(), left));
    }
  }

  private static Set<String> executorHosts(SparkContext context) {
    return ClusterInternals.executors(context).stream()
        .map(BlockManagerId::host)
        .collect(Collectors.toSet());
  }
}
