package io.colstore.spark.shim;

import java.lang.reflect.Method;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.CachedData;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Spark finds cached queries only by an equal plan or by a table's name, and lists none. */
public final class CacheEntries {
  private CacheEntries() {}

  /** The plans of all cached queries; null if this Spark keeps them in another way. */
  public static @Nullable List<LogicalPlan> plans(CacheManager caches) {
    try {
      Method entries = CacheManager.class.getDeclaredMethod("cachedData");
      entries.setAccessible(true);
      return CollectionConverters.asJava((Seq<?>) entries.invoke(caches)).stream()
          .map(entry -> ((CachedData) entry).plan())
          .toList();
    } catch (ReflectiveOperationException | ClassCastException otherSpark) {
      return null;
    }
  }

  /** The query whose rows are cached. */
  public static LogicalPlan plan(InMemoryRelation cached) {
    return cached.cacheBuilder().logicalPlan();
  }
}
