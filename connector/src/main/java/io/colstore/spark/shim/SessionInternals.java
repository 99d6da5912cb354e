package io.colstore.spark.shim;

import org.apache.hadoop.conf.Configuration;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.Analyzer;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogWithListener;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.catalyst.optimizer.Optimizer;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SparkPlanner;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import scala.Enumeration;

/** The parts of a session that Spark keeps to itself: its state, its catalogs and its plans. */
public record SessionInternals(SparkSession session) {
  public static SessionInternals of(org.apache.spark.sql.SparkSession session) {
    return new SessionInternals((SparkSession) session);
  }

  public static SessionInternals active() {
    return new SessionInternals(SparkSession.active());
  }

  /** The analysed plan of a DataFrame. */
  public static LogicalPlan planOf(Dataset<Row> rows) {
    return rows.logicalPlan();
  }

  public SQLConf conf() {
    return session.sessionState().conf();
  }

  /** A copy of Hadoop's settings, with the session's on top. */
  public Configuration hadoopConf() {
    return session.sessionState().newHadoopConf();
  }

  /** How many tasks a scan should have. */
  public int parallelism() {
    return session.leafNodeDefaultParallelism();
  }

  public Analyzer analyzer() {
    return session.sessionState().analyzer();
  }

  public Optimizer optimizer() {
    return session.sessionState().optimizer();
  }

  public SparkPlanner planner() {
    return session.sessionState().planner();
  }

  /**
   * The phases of a plan, none of which has run yet. The mode is a {@code CommandExecutionMode}.
   */
  public QueryExecution execution(LogicalPlan plan, Enumeration.Value mode) {
    return session.sessionState().executePlan(plan, mode);
  }

  public Dataset<Row> dataFrame(RDD<InternalRow> rows, StructType schema) {
    return session.internalCreateDataFrame(rows, schema, false);
  }

  public CacheManager caches() {
    return session.sharedState().cacheManager();
  }

  /** The metastore, in memory or Hive's. */
  public ExternalCatalogWithListener externalCatalog() {
    return session.sharedState().externalCatalog();
  }

  /** The default catalog, through Spark's V1 interface. */
  public SessionCatalog v1Catalog() {
    return session.sessionState().catalog();
  }

  /** What {@code spark_catalog} names, which the user may have replaced. */
  public CatalogPlugin sessionCatalog() {
    return session.sessionState().catalogManager().v2SessionCatalog();
  }

  /** Spark's own {@code spark_catalog}, whether or not the user has replaced it. */
  public CatalogPlugin builtInCatalog() {
    return session.sessionState().catalogManager().defaultSessionCatalog();
  }

  public CatalogPlugin currentCatalog() {
    return session.sessionState().catalogManager().currentCatalog();
  }

  public String[] currentNamespace() {
    return session.sessionState().catalogManager().currentNamespace();
  }
}
