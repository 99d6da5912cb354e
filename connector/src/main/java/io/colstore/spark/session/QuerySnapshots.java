package io.colstore.spark.session;

import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import scala.Option;

/**
 * Gives a query one snapshot of each table, however often it names the table. Spark plans each scan
 * on its own, but under one tracker per query, which therefore stands for the query.
 */
public final class QuerySnapshots {
  private static final Map<QueryPlanningTracker, Map<String, Snapshot>> BY_QUERY =
      Collections.synchronizedMap(new WeakHashMap<>());

  private QuerySnapshots() {}

  /** Whether Spark is planning a query. It makes the source of a stream outside of any. */
  public static boolean isPlanning() {
    return QueryPlanningTracker.get().isDefined();
  }

  /** The version that was the latest when the query being planned first asked. */
  public static Snapshot latest(Storage storage) {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    if (query.isEmpty()) {
      return Table.at(storage).latest();
    }
    return BY_QUERY
        .computeIfAbsent(query.get(), _ -> new ConcurrentHashMap<>())
        .computeIfAbsent(storage.location(), _ -> Table.at(storage).latest());
  }
}
