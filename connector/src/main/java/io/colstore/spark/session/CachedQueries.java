package io.colstore.spark.session;

import io.colstore.spark.shim.CacheEntries;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.store.io.Storage;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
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
    CacheManager caches = SessionInternals.of(session).caches();
    if (caches.isEmpty()) {
      return;
    }
    List<LogicalPlan> plans = CacheEntries.plans(caches);
    if (plans == null) {
      LOG.warn("Cannot tell on this Spark which cached queries read a table, so all are dropped.");
      caches.clearCache();
      return;
    }
    for (LogicalPlan plan : plans) {
      try {
        if (reads(plan, storage)) {
          caches.recacheByPlan(session, plan);
        }
      } catch (Exception e) {
        LOG.warn("Dropped a cached query that no longer fits table {}", storage.location(), e);
      }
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
