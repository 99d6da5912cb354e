package io.colstore.spark.write.cluster;

import io.colstore.spark.shim.LocalBlocks;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.Storage;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.load.RangeLoad;
import io.colstore.store.write.load.SetAside;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.V2ExistingTableWriteExec;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;

/** The driver's side of a write whose tasks may set rows aside for a {@link RangeLoad}. */
public final class SortedLoad {
  /** What a task has set aside, where, and after how many rows that it wrote. */
  public record Kept(SetAside rows, LocalBlocks blocks, long written) implements Serializable {}

  private final SparkCluster cluster;
  private final SparkPlan query;

  /** It has no rows. The blocks carry its id. */
  private final RDD<?> owner;

  private SortedLoad(SparkCluster cluster, SparkPlan query) {
    this.cluster = cluster;
    this.query = query;
    owner = cluster.context().emptyRDD(ClassTag.apply(byte[].class));
  }

  /**
   * For the write that Spark is running in this thread. Null if its query is not to be found, so
   * that lost rows could not be computed again.
   */
  public static @Nullable SortedLoad of(Write write, SparkCluster cluster) {
    String id = cluster.context().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
    QueryExecution running = id == null ? null : SQLExecution.getQueryExecution(Long.parseLong(id));
    SparkPlan plan = running == null ? null : running.executedPlan();
    return plan instanceof V2ExistingTableWriteExec writing && writing.write().equals(write)
        ? new SortedLoad(cluster, writing.query())
        : null;
  }

  /** What tasks give to {@link LocalBlocks#ofThisTask}. */
  public int owner() {
    return owner.id();
  }

  /** See {@link RangeLoad#finish}. */
  public List<WriteResult> finish(
      Storage storage, TableDefinition definition, List<WriteResult> written, List<Kept> kept) {
    List<WriteResult> parts =
        new RangeLoad(storage, definition, written, kept.stream().map(Kept::rows).toList())
            .finish(
                () ->
                    cluster.of(
                        new SetAsideRdd(query.execute(), storage.location(), definition, kept)
                            .toJavaRDD()));
    if (kept.stream().anyMatch(task -> task.rows.blocks() > 0)) {
      removeBlocks();
    }
    return parts;
  }

  /** Asks every executor to remove what was set aside. */
  public void removeBlocks() {
    owner.unpersist(false);
  }
}
