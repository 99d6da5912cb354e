package io.colstore.spark.session;

import io.colstore.store.storage.Storage;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.CachedData;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Keeps the results of {@code cache()} in step with the tables that they were read from. */
public final class CachedQueries {
  private static final Logger LOG = LoggerFactory.getLogger(CachedQueries.class);

  /** A Spark table whose cached results a write can outdate. */
  public interface Source {
    boolean follows(Storage storage);
  }

  private CachedQueries() {}

  /**
   * Has Spark compute again whatever it cached from a table, under any name or spelling of its
   * path. It never fails, because the write that calls it has been committed.
   */
  public static void refresh(SparkSession session, Storage storage) {
    CacheManager caches = session.sharedState().cacheManager();
    if (caches.isEmpty()) {
      return;
    }
    for (LogicalPlan plan : cachedPlans(caches)) {
      try {
        if (reads(plan, storage)) {
          caches.recacheByPlan(session, plan);
        }
      } catch (Exception e) {
        LOG.warn("Dropped a cached query that no longer fits table {}", storage.location(), e);
      }
    }
  }

  /** Spark finds cached queries only by an equal plan or by a table's name, and lists none. */
  private static List<LogicalPlan> cachedPlans(CacheManager caches) {
    try {
      Method entries = CacheManager.class.getDeclaredMethod("cachedData");
      entries.setAccessible(true);
      return CollectionConverters.asJava((Seq<?>) entries.invoke(caches)).stream()
          .map(entry -> ((CachedData) entry).plan())
          .toList();
    } catch (ReflectiveOperationException e) {
      LOG.warn("Cannot refresh cached queries on this version of Spark", e);
      return List.of();
    }
  }

  private static boolean reads(LogicalPlan plan, Storage storage) {
    if (plan instanceof DataSourceV2Relation relation) {
      return relation.table() instanceof Source source && source.follows(storage);
    }
    return Stream.of(plan.children(), plan.subqueries())
        .flatMap(plans -> CollectionConverters.asJava(plans).stream())
        .anyMatch(part -> reads(part, storage));
  }
}
